package anet.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Json;
import anet.command.Event;
import anet.command.NodeCommand;
import anet.command.SendOnTopic;
import anet.command.SendQueries;
import anet.command.Target;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** The HTTP handlers that send a query, ask or answer a question, and stream what is received as server-sent events. */
final class QueryRoutes {
    private QueryRoutes() {}

    static void send(Exchange exchange, RequestParameters parameters) throws IOException {
        Target target = exchange.register(parameters);
        int hops = parameters.number("ttl", SendQueries.EVERYWHERE, 250);
        String topic = parameters.optional("topic");
        exchange.receiveAll(SendQueries.MAX_QUERY_BYTES, data -> {
            SendQueries query = new SendQueries(target, hops, List.of(data));
            exchange.submit(
                    parameters.anonymousIfRequested(topic == null ? query : new SendOnTopic(topic, query)),
                    done -> exchange.done());
        });
    }

    static void ask(Exchange exchange, RequestParameters parameters) throws IOException {
        exchange.connection.policy.require(Permission.LISTEN);
        Target target = parameters.target();
        Json argument = new Json()
                .put("service", target.service())
                .put("topic", parameters.text("topic", ""))
                .put("timeoutMillis", parameters.duration("timeout", "10s").toMillis());
        exchange.receiveAll(
                SendQueries.MAX_QUERY_BYTES,
                data -> exchange.call(target.group(), "query.ask", withData(argument, data), asked -> {
                    exchange.headers.set("X-Accel-Buffering", "no");
                    exchange.begin(HttpResponseStatus.OK, Exchange.JSON_LINES, -1);
                    streamAnswers(exchange, asked);
                }));
    }

    private static void streamAnswers(Exchange exchange, Json asked) {
        exchange.call("", "query.answers", asked, page -> {
            exchange.write(Exchange.lines(page.list("answers", Json.class)).getBytes(UTF_8));
            if (page.flag("ended")) {
                exchange.write(Exchange.lines(page.list("silent", Json.class).stream()
                                .map(member -> member.put("silent", true))
                                .toList())
                        .getBytes(UTF_8));
                exchange.end();
            } else {
                exchange.thenWhenDrained(() -> streamAnswers(exchange, asked));
            }
        });
    }

    static void answer(Exchange exchange, RequestParameters parameters) throws IOException {
        Json argument =
                new Json().put("id", parameters.required("id")).put("exitCode", parameters.number("exitCode", 0, 255));
        exchange.receiveAll(
                SendQueries.MAX_QUERY_BYTES,
                data -> exchange.call("", "query.answer", withData(argument, data), done -> exchange.done()));
    }

    private static Json withData(Json argument, byte[] data) {
        return argument.put("base64", Base64.getEncoder().encodeToString(data));
    }

    static void listen(Exchange exchange, RequestParameters parameters) throws IOException {
        Target target = parameters.target();
        exchange.call(
                "",
                "query.subscribe",
                new Json().put("topics", parameters.all("topic")).put("answers", parameters.flag("reply")),
                done -> stream(exchange, target));
    }

    private static void stream(Exchange exchange, Target target) {
        List<Event> early = new ArrayList<>();
        exchange.events = early::add;
        exchange.submit(new NodeCommand.Register(target, true), done -> {
            exchange.headers.set("X-Accel-Buffering", "no");
            exchange.begin(HttpResponseStatus.OK, "text/event-stream", -1);
            Runnable comment = () -> exchange.write(":\n\n".getBytes(US_ASCII));
            comment.run();
            exchange.startHeartbeat(comment);
            exchange.events = event -> writeEvent(exchange, event);
            early.forEach(exchange.events);
        });
    }

    private static void writeEvent(Exchange exchange, Event event) {
        if (event instanceof Event.Query query) {
            exchange.write(("data: " + query.toJson() + "\n\n").getBytes(UTF_8));
        } else if (event instanceof Event.OnTopic query) {
            exchange.write(("data: " + query.toJson() + "\n\n").getBytes(UTF_8));
        } else if (event instanceof Event.Question question) {
            exchange.write(("event: question\ndata: " + question.toJson() + "\n\n").getBytes(UTF_8));
        } else if (event instanceof Event.Missed missed) {
            exchange.write(
                    ("event: missed\ndata: " + new Json().put("count", missed.count()) + "\n\n").getBytes(UTF_8));
        }
    }
}

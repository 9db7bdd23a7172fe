package anet.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Json;
import anet.command.Event;
import anet.command.NodeCommand;
import anet.command.SendQueries;
import anet.command.Target;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The HTTP handlers that send a query, and that stream received queries as server-sent events. */
final class QueryRoutes {
    private QueryRoutes() {}

    static void send(Exchange exchange, RequestParameters parameters) throws IOException {
        Target target = exchange.register(parameters);
        int hops = parameters.number("ttl", SendQueries.EVERYWHERE, 250);
        exchange.receiveAll(
                SendQueries.MAX_QUERY_BYTES,
                data -> exchange.submit(
                        parameters.anonymousIfRequested(new SendQueries(target, hops, List.of(data))),
                        done -> exchange.done()));
    }

    static void listen(Exchange exchange, RequestParameters parameters) throws IOException {
        List<Event> early = new ArrayList<>();
        exchange.events = early::add;
        exchange.submit(new NodeCommand.Register(parameters.target(), true), done -> {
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
        } else if (event instanceof Event.Missed missed) {
            exchange.write(
                    ("event: missed\ndata: " + new Json().put("count", missed.count()) + "\n\n").getBytes(UTF_8));
        }
    }
}

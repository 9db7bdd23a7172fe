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

/** Sending a query, and listening as server-sent events. */
final class QueryRoutes {
    private QueryRoutes() {}

    static void send(Exchange exchange, RequestParameters arguments) throws IOException {
        Target target = exchange.register(arguments);
        int hops = arguments.number("ttl", SendQueries.EVERYWHERE, 250);
        exchange.receiveAll(
                SendQueries.MAX_QUERY_BYTES,
                data -> exchange.ask(
                        arguments.perhapsAnonymous(new SendQueries(target, hops, List.of(data))),
                        done -> exchange.done()));
    }

    static void listen(Exchange exchange, RequestParameters arguments) throws IOException {
        List<Event> early = new ArrayList<>();
        exchange.events = early::add;
        exchange.ask(new NodeCommand.Register(arguments.target(), true), done -> {
            exchange.headers.set("X-Accel-Buffering", "no");
            exchange.begin(HttpResponseStatus.OK, "text/event-stream", -1);
            Runnable comment = () -> exchange.write(":\n\n".getBytes(US_ASCII));
            comment.run();
            exchange.beat(comment);
            exchange.events = event -> tell(exchange, event);
            early.forEach(exchange.events);
        });
    }

    private static void tell(Exchange exchange, Event event) {
        if (event instanceof Event.Query query) {
            exchange.write(("data: " + query.toJson() + "\n\n").getBytes(UTF_8));
        } else if (event instanceof Event.Missed missed) {
            exchange.write(
                    ("event: missed\ndata: " + new Json().put("count", missed.count()) + "\n\n").getBytes(UTF_8));
        }
    }
}

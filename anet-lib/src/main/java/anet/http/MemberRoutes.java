package anet.http;

import anet.base.AnetException;
import anet.base.Json;
import anet.command.Target;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;

/** The HTTP handlers that list and forget members, and ask them who holds a record. */
final class MemberRoutes {
    private MemberRoutes() {}

    static void list(Exchange exchange, RequestParameters parameters) throws AnetException {
        exchange.call(
                parameters.text("group", ""), "members.list", new Json(), reply -> answerMembers(exchange, reply));
    }

    static void forget(Exchange exchange, RequestParameters parameters) throws AnetException {
        exchange.call(
                parameters.text("group", ""),
                "members.forget",
                new Json().put("node", parameters.required("node")),
                done -> exchange.done());
    }

    static void where(Exchange exchange, RequestParameters parameters) throws IOException {
        exchange.connection.policy.require(Permission.STATUS);
        Target target = parameters.target();
        boolean all = parameters.flag("all");
        Json argument = new Json()
                .put("service", target.service())
                .put("publisher", parameters.publisher())
                .put("primary", parameters.required("primary"))
                .put("secondary", parameters.text("secondary", ""))
                .put("all", all)
                .put(
                        "timeoutMillis",
                        parameters.duration("timeout", all ? "1m" : "5s").toMillis());
        exchange.call(target.group(), "static.where", argument, reply -> answerMembers(exchange, reply));
    }

    private static void answerMembers(Exchange exchange, Json reply) {
        exchange.answer(HttpResponseStatus.OK, Exchange.JSON_LINES, Exchange.lines(reply.list("members", Json.class)));
    }
}

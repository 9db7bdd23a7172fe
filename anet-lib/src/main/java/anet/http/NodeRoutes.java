package anet.http;

import anet.base.AnetException;
import anet.base.Json;
import anet.base.SavedText;
import anet.command.ConfigCommand;
import anet.command.NodeCommand;
import anet.command.Reply;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.ArrayList;
import java.util.List;

/** The HTTP handlers for the node's health, status and metrics, and for reading and changing its configuration. */
final class NodeRoutes {
    private static final int MAX_CHANGE_BYTES = 64 << 10;

    private NodeRoutes() {}

    static void health(Exchange exchange, RequestParameters unused) {
        exchange.answer(new Json().put("status", "ok"));
    }

    static void status(Exchange exchange, RequestParameters unused) {
        exchange.submit(new NodeCommand.GetStatus(), reply -> exchange.answer(((Reply.Text) reply).text()));
    }

    static void metrics(Exchange exchange, RequestParameters unused) {
        exchange.submit(
                new NodeCommand.GetStatus(),
                reply -> addMembers(exchange, Json.parse(((Reply.Text) reply).text()), 0, new ArrayList<>()));
    }

    /** Asks for the members of each group in turn. A node without the module that knows them has none. */
    private static void addMembers(Exchange exchange, Json status, int index, List<Json> members) {
        List<Json> groups = status.list("groups", Json.class);
        if (index == groups.size() || !status.object("modules").names().contains("twdt")) {
            exchange.answer(
                    HttpResponseStatus.OK, "text/plain; version=0.0.4; charset=utf-8", Metrics.of(status, members));
            return;
        }
        exchange.call(groups.get(index).text("name"), "members.list", new Json(), reply -> {
            members.addAll(reply.list("members", Json.class));
            addMembers(exchange, status, index + 1, members);
        });
    }

    static void getConfig(Exchange exchange, RequestParameters parameters) throws AnetException {
        boolean json = parameters.flag("json");
        exchange.submit(
                new ConfigCommand.Get(parameters.text("xpath", "/"), json),
                reply -> exchange.answer(
                        HttpResponseStatus.OK,
                        json ? Exchange.JSON_LINES : "text/plain; charset=utf-8",
                        ((Reply.Text) reply).text() + "\n"));
    }

    static Routes.Handler change(ConfigCommand.Edit edit) {
        return (exchange, parameters) -> {
            String xpath = parameters.required("xpath");
            boolean save = parameters.flag("save");
            if (save) {
                exchange.connection.policy.require(Permission.SAVE);
            }
            exchange.receiveAll(
                    MAX_CHANGE_BYTES,
                    body -> exchange.submit(
                            new ConfigCommand.Change(
                                    edit,
                                    xpath,
                                    SavedText.decode(body, "the body").text().strip(),
                                    save),
                            done -> exchange.done()));
        };
    }
}

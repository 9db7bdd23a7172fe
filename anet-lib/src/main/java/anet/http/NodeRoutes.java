package anet.http;

import anet.base.AnetException;
import anet.base.Json;
import anet.base.SavedText;
import anet.command.ConfigCommand;
import anet.command.NodeCommand;
import anet.command.Reply;
import io.netty.handler.codec.http.HttpResponseStatus;

/** The status in its three forms, and the configuration. */
final class NodeRoutes {
    private static final int MAX_CHANGE_BYTES = 64 << 10;

    private NodeRoutes() {}

    static void health(Exchange exchange, RequestParameters unused) {
        exchange.answer(new Json().put("status", "ok"));
    }

    static void status(Exchange exchange, RequestParameters unused) {
        exchange.ask(new NodeCommand.GetStatus(), reply -> exchange.answer(((Reply.Text) reply).text()));
    }

    static void metrics(Exchange exchange, RequestParameters unused) {
        exchange.ask(
                new NodeCommand.GetStatus(),
                reply -> exchange.answer(
                        HttpResponseStatus.OK,
                        "text/plain; version=0.0.4; charset=utf-8",
                        Metrics.of(Json.parse(((Reply.Text) reply).text()))));
    }

    static void getConfig(Exchange exchange, RequestParameters arguments) throws AnetException {
        boolean json = arguments.flag("json");
        exchange.ask(
                new ConfigCommand.Get(arguments.text("xpath", "/"), json),
                reply -> exchange.answer(
                        HttpResponseStatus.OK,
                        json ? "application/x-ndjson" : "text/plain; charset=utf-8",
                        ((Reply.Text) reply).text() + "\n"));
    }

    static Routes.Handler change(ConfigCommand.Edit edit) {
        return (exchange, arguments) -> {
            String xpath = arguments.required("xpath");
            boolean save = arguments.flag("save");
            if (save) {
                exchange.connection.policy.require(Permission.SAVE);
            }
            exchange.receiveAll(
                    MAX_CHANGE_BYTES,
                    body -> exchange.ask(
                            new ConfigCommand.Change(
                                    edit,
                                    xpath,
                                    SavedText.decode(body, "the body").text().strip(),
                                    save),
                            done -> exchange.done()));
        };
    }
}

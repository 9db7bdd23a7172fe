package anet.ctl.channel;

import anet.base.Json;
import anet.base.SafeText;
import anet.base.Units;
import anet.cli.Columns;
import anet.cli.Program;
import anet.ctl.command.ClientAction;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code anetctl twdt list}: lists this node's channels and listeners. */
@CommandLine.Command(
        name = "list",
        description = "List this node's channels and listeners, with the stage that each is at.",
        footer = {"%nExample:", "  anetctl twdt list --json"})
final class TwdtList extends ClientAction {
    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    static List<Json> channels(AnetClient client) throws IOException {
        return Json.parse(client.status()).object("modules").object("twdt").list("channels", Json.class);
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        List<Json> channels = channels(client);
        Columns table = new Columns().row("ID", "ROLE", "STAGE", "RELAYS", "IN", "OUT", "ADDRESS");
        for (Json channel : channels) {
            if (json) {
                program.stdout().line(channel.toString());
            }
            table.row(
                    channel.text("id"),
                    channel.text("role"),
                    channel.text("stage"),
                    Integer.toString(channel.list("relays", String.class).size()),
                    Units.formatSize(channel.numberOr("bytesIn", 0)),
                    Units.formatSize(channel.numberOr("bytesOut", 0)),
                    SafeText.line(channel.text("address")));
        }
        if (!json && !channels.isEmpty()) {
            table.printWrapped(program);
        }
        return 0;
    }
}

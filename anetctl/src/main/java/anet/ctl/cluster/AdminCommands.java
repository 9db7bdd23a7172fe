package anet.ctl.cluster;

import anet.base.Json;
import anet.cli.Program;
import anet.sdk.AnetClient;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl cluster admin}: the commands that add, remove and list a locked cluster's administrators. */
@CommandLine.Command(
        name = "admin",
        description = "Say which members of a locked cluster may invite, expel and rotate.",
        subcommands = {AdminCommands.Add.class, AdminCommands.Remove.class, AdminCommands.All.class},
        footer = {"%nExample:", "  anetctl cluster admin add desktop"})
final class AdminCommands {
    @CommandLine.Command(
            name = "add",
            description = "Make a member an administrator.",
            footer = {"%nExample:", "  anetctl cluster admin add desktop"})
    static final class Add extends ClusterAction {
        @Parameters(paramLabel = "NODE", description = "A name, a node id, or its start.")
        private String node = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            call(client, "grant", new Json().put("node", node));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "remove",
            description = "Make an administrator an ordinary member, and revoke its open invites.",
            footer = {"%nExample:", "  anetctl cluster admin remove laptop"})
    static final class Remove extends ClusterAction {
        @Parameters(paramLabel = "NODE", description = "A name, a node id, or its start.")
        private String node = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            call(client, "demote", new Json().put("node", node));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "list",
            description = "Print each administrator's name and id, with a tab between, the most senior first.",
            footer = {"%nExample:", "  anetctl cluster admin list"})
    static final class All extends ClusterAction {
        @Option(names = "--json", description = "One JSON object a line: name and node.")
        private boolean json;

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            for (Json admin : call(client, "admins", new Json()).list("admins", Json.class)) {
                program.stdout().line(json ? admin.toString() : nameOf(admin) + "\t" + admin.text("node"));
            }
            return 0;
        }
    }
}

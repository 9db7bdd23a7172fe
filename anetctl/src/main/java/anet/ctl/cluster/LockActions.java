package anet.ctl.cluster;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.SavedText;
import anet.cli.Columns;
import anet.cli.Program;
import anet.config.key.KeyRing;
import anet.crypto.SigningKey;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The subcommands of {@code anetctl cluster} that lock a cluster, and change a locked one's members. */
final class LockActions {
    private LockActions() {}

    @CommandLine.Command(
            name = "lock",
            description =
                    "Certify the present members and list them, and admit others only by one-time invites from now on. This node becomes the administrator.",
            footer = {"%nExample:", "  anetctl cluster lock --without old-laptop"})
    static final class Lock extends ClusterAction {
        @Option(names = "--without", paramLabel = "NODE", description = "Leave this member out. May be repeated.")
        private List<String> without = new ArrayList<>();

        @Option(names = "--json", description = "One JSON object a member: name, node and state.")
        private boolean json;

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            Json result = call(client, "create", new Json().put("without", without));
            Columns table = new Columns().row("NAME", "NODE", "STATE");
            for (Json member : result.list("members", Json.class)) {
                if (json) {
                    program.stdout().line(member.toString());
                }
                table.row(nameOf(member), brief(member.text("node")), member.text("state"));
            }
            if (!json) {
                table.print(program.stdout());
            }
            program.stdout().flush();
            program.warn(result.text("advice"));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "expel",
            description = "Put members out of a locked cluster for good, and revoke the invites that they hold.",
            footer = {"%nExample:", "  anetctl cluster expel old-laptop"})
    static final class Expel extends ClusterAction {
        @Parameters(arity = "1..*", paramLabel = "NODE", description = "A name, a node id, or its start.")
        private List<String> nodes = new ArrayList<>();

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            call(client, "expel", new Json().put("nodes", nodes));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "rename",
            description = "Change the name in the certificate of a locked cluster's member.",
            footer = {"%nExample:", "  anetctl cluster rename 3fa85f64 web2"})
    static final class Rename extends ClusterAction {
        @Parameters(index = "0", paramLabel = "NODE", description = "A name, a node id, or its start.")
        private String node = "";

        @Parameters(index = "1", paramLabel = "NAME", description = "The new name, or '' for none.")
        private String name = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            call(client, "rename", new Json().put("node", node).put("name", name));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "recover",
            description = "With a locked cluster's recovery key, make this member its only administrator.",
            footer = {"%nExample:", "  anetctl cluster recover /media/usb/main.recovery --expel old-laptop"})
    static final class Recover extends ClusterAction {
        @Parameters(paramLabel = "FILE", description = "The recovery key, or - for stdin.")
        private Path file = Path.of("-");

        @Option(names = "--expel", paramLabel = "NODE", description = "Also expel this member. May be repeated.")
        private List<String> expel = new ArrayList<>();

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            SavedText text = program.readText(file);
            SigningKey key;
            try {
                key = KeyRing.parse(text);
            } catch (AnetException e) {
                throw Failure.INVALID.because(
                        file + " holds no recovery key: " + e.getMessage(),
                        "locking wrote it to clusters/NAME.recovery in the home");
            }
            call(client, "recover", new Json().put("key", key.reveal()).put("expel", expel));
            return 0;
        }
    }
}

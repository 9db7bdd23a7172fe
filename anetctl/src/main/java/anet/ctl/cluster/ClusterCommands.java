package anet.ctl.cluster;

import anet.base.AnetException;
import anet.base.Failure;
import anet.cli.Program;
import anet.crypto.Invite;
import anet.ctl.command.ClientAction;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl cluster}: the commands that found, join or leave a cluster, rotate its secret, and manage its lock. */
@CommandLine.Command(
        name = "cluster",
        description = "Found, join or leave a cluster, lock it, or expel a member.",
        subcommands = {
            ClusterCommands.Add.class,
            ClusterCommands.Leave.class,
            LockActions.Lock.class,
            LockActions.Expel.class,
            LockActions.Rename.class,
            AdminCommands.class,
            LockActions.Recover.class,
            ClusterCommands.Rotate.class
        },
        footer = {"%nExample:", "  anetctl cluster add work --join-file invite.txt"})
public final class ClusterCommands {
    @CommandLine.Command(
            name = "add",
            description = "Found a cluster, or join one by its invite, now and after restarts. Use it with -g NAME.",
            footer = {"%nExample:", "  anetctl cluster add lab --listen 0.0.0.0:7462 && anetctl invite --cluster lab"})
    static final class Add extends ClientAction {
        @Parameters(paramLabel = "NAME", description = "What this node calls it.")
        private String name = "";

        @Option(names = "--join", paramLabel = "INVITE", description = "Join that cluster.")
        private @Nullable String invite;

        @Option(names = "--join-file", paramLabel = "FILE", description = "The same from a file, or - for stdin.")
        private @Nullable Path inviteFile;

        @Option(
                names = "--listen",
                paramLabel = "HOST:PORT",
                description =
                        "Where to accept its links. Without it, a founder takes a free port, and a joiner only dials out.")
        private String listen = "";

        @Option(
                names = "--into",
                paramLabel = "GROUP",
                description =
                        "Put it in this group, not in a new one. In a bridge, both clusters get all of each other's records.")
        private String group = "";

        @Override
        protected void check() throws AnetException {
            exclusive("--join and --join-file", invite != null, inviteFile != null);
        }

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            String given = inviteFile == null
                    ? invite
                    : String.join("", program.readText(inviteFile).entries());
            // An empty invite is an error, and must not found a cluster.
            String checked = given == null ? "" : Invite.parse(given).reveal();
            client.configuration().addCluster(name, checked, listen, group).forEach(program::warn);
            return 0;
        }
    }

    @CommandLine.Command(
            name = "leave",
            description =
                    "Tell a cluster that this node has left, and remove it from anet.xml. Its secret and records stay in the home.",
            footer = {"%nExample:", "  anetctl cluster leave work"})
    static final class Leave extends ClientAction {
        @Parameters(
                arity = "0..1",
                paramLabel = "CLUSTER",
                description = "Its name; needed if this node is in several.")
        private String name = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            List<String> clusters = client.nodeStatus().clusters();
            if (name.isEmpty() && clusters.size() > 1) {
                throw Failure.INVALID.because("name the cluster to leave: " + String.join(", ", clusters));
            }
            client.configuration().leaveCluster(name).forEach(program::warn);
            return 0;
        }
    }

    @CommandLine.Command(
            name = "rotate",
            description = "Give the cluster a new secret. Links stay up, and earlier invites stop working.",
            footer = {"%nExample:", "  anetctl cluster rotate --without 3fa85f64"})
    static final class Rotate extends ClusterAction {

        @Option(
                names = "--without",
                paramLabel = "NODE",
                description = "Expel this node, for good: its name, its id or the start of that. May be repeated.")
        private List<String> without = new ArrayList<>();

        @Option(
                names = "--grace",
                paramLabel = "DURATION",
                description =
                        "For how long a member that is away can still get the new secret (30d). In a locked cluster it always can.")
        private Duration grace = Duration.ofDays(30);

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            client.configuration().rotateSecret(cluster(), grace, without);
            return 0;
        }
    }
}

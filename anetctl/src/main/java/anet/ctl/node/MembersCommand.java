package anet.ctl.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.cli.Columns;
import anet.cli.Program;
import anet.cli.Terminal;
import anet.core.call.KnownMember;
import anet.ctl.command.ClientAction;
import anet.ctl.command.ReconnectOption;
import anet.ctl.command.ShellCommand;
import anet.sdk.AnetClient;
import anet.sdk.Member;
import anet.sdk.Members;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code anetctl members}: lists every member of the cluster, or reports changes. A subcommand forgets one. */
@CommandLine.Command(
        name = "members",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "List every member, neighbour or not, as alive, away or left.",
        subcommands = MembersCommand.Forget.class,
        footer = {"%nExample:", "  anetctl members --watch --exec 'logger \"$ANET_NAME is $ANET_STATE\"'"})
public final class MembersCommand extends ClientAction {
    static final String CLONE_REMEDY =
            "on one of the two, run 'anetd restart --new-key' with a new --name; this notice then goes within three minutes";

    @Option(
            names = {"-g", "--group"},
            paramLabel = "NAME",
            scope = CommandLine.ScopeType.INHERIT,
            description = "The cluster group (the first).")
    private String group = "";

    @Option(
            names = "--json",
            description =
                    "One JSON object a line: name, node, state, lastSeen, version, relays, ambiguous, cloned, admin, reason, cluster and self.")
    private boolean json;

    @Option(
            names = "--watch",
            description =
                    "Print each change from now on: the state, the name, the id and any flags, with tabs between.")
    private boolean watches;

    @Option(
            names = "--exec",
            paramLabel = "COMMAND",
            description =
                    "With --watch: run the shell command for each change, with its JSON on stdin, and ANET_NAME, ANET_NODE, ANET_STATE and ANET_CLUSTER set.")
    private @Nullable String command;

    @Option(names = "--count", paramLabel = "N", description = "With --watch: stop after N changes.")
    private @Nullable Long count;

    @Mixin
    final ReconnectOption reconnect = new ReconnectOption();

    private final Members.Watch watch = new Members.Watch();
    private long seen;
    private boolean failed;

    @Override
    protected void check() throws AnetException {
        exclusive("--json and --exec", json, command != null);
        positive("--count", count);
        if (!watches && (command != null || count != null)) {
            throw Failure.INVALID.because("--exec and --count need --watch");
        }
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        Members members = client.members(group.isEmpty() ? rootGroup() : group);
        if (!watches) {
            list(members.list(), program);
            return 0;
        }
        while (count == null || seen < count) {
            for (Member member : watch.next(members)) {
                if (count == null || seen++ < count) {
                    report(member, program);
                }
            }
        }
        return failed ? Failure.FAILED.code() : 0;
    }

    private static String state(Member member) {
        return member.state().name().toLowerCase(Locale.ROOT);
    }

    private static String name(Member member) {
        return member.name().isEmpty() ? "-" : member.name();
    }

    private void report(Member member, Program program) throws IOException {
        if (command == null) {
            program.stdout()
                    .line(
                            json
                                    ? member.toString()
                                    : state(member) + "\t" + name(member) + "\t" + member.node()
                                            + (member.isAmbiguous() ? "\tambiguous" : "")
                                            + (member.isCloned() ? "\tcloned" : ""));
            program.stdout().flush();
        } else {
            failed |= !new ShellCommand(command, program)
                    .run(
                            Map.of(
                                    "ANET_NAME",
                                    member.isAmbiguous() ? "" : member.name(),
                                    "ANET_NODE",
                                    member.node().hex(),
                                    "ANET_STATE",
                                    state(member),
                                    "ANET_CLUSTER",
                                    member.cluster()),
                            new ByteArrayInputStream((member + "\n").getBytes(UTF_8)));
        }
    }

    private void list(List<Member> members, Program program) throws IOException {
        boolean several = members.stream().map(Member::cluster).distinct().count() > 1;
        Columns table =
                new Columns().row("NAME", "NODE", "STATE", "SEEN", "VERSION", "RELAYS", several ? "CLUSTER" : "");
        Columns notes = new Columns();
        for (Member member : members) {
            if (json) {
                program.stdout().line(member.toString());
            }
            boolean alive = member.state() == Member.State.ALIVE;
            table.row(
                    name(member),
                    member.node().brief(),
                    program.terminal().paint(alive ? Terminal.GREEN : Terminal.YELLOW, state(member)),
                    member.isSelf()
                            ? "self"
                            : alive
                                    ? "now"
                                    : Units.formatDuration(Duration.ofSeconds(Math.max(
                                                    1,
                                                    Duration.between(member.lastSeen(), Instant.now())
                                                            .toSeconds())))
                                            + " ago",
                    member.version().isEmpty() ? "-" : member.version(),
                    member.relays() ? "yes" : "no",
                    several ? member.cluster() : "");
            if (member.isAmbiguous() && member.state() != Member.State.LEFT) {
                notes.row(
                        "ambiguous:",
                        member.node().brief() + " shares the name " + member.name() + " with another member");
            }
            if (!member.reason().isEmpty()) {
                notes.row("out:", KnownMember.label(member.name(), member.node()) + ": " + member.reason());
            }
            if (member.isCloned()) {
                notes.row("cloned:", "two daemons use the key of " + member.label() + "; " + CLONE_REMEDY);
            }
        }
        if (!json) {
            table.dropToFit(3).print(program.stdout());
            notes.printWrapped(program);
        }
    }

    @CommandLine.Command(
            name = "forget",
            description =
                    "Take a member that is away or has left off this node's list. It is listed again if it comes back.",
            footer = {"%nExample:", "  anetctl members forget old-laptop"})
    static final class Forget extends ClientAction {
        @ParentCommand
        private MembersCommand parent;

        @Parameters(paramLabel = "NODE", description = "A name, a node id, or its start.")
        private String node = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            client.members(parent.group.isEmpty() ? rootGroup() : parent.group).forget(node);
            return 0;
        }
    }
}

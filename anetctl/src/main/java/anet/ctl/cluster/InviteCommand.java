package anet.ctl.cluster;

import anet.base.AnetException;
import anet.base.Json;
import anet.cli.Columns;
import anet.cli.Program;
import anet.crypto.Invite;
import anet.packet.Address;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl invite}: prints the invite with which another node can join a cluster. Subcommands list and revoke one-time invites. */
@CommandLine.Command(
        name = "invite",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Print the line that lets another node join. Keep it secret.",
            "In a locked cluster, only an administrator can make one, and it admits one machine within a day. In any other, it is the cluster's secret, and admits everybody who finds it."
        },
        subcommands = {InviteCommand.All.class, InviteCommand.Revoke.class},
        footer = {"%nExample:", "  anetctl invite --once | ssh laptop anetd --join-file - --detach"})
public final class InviteCommand extends ClusterAction {
    @Option(
            names = "--once",
            description = "Admit one machine. It fails unless the cluster is locked, as the next three do.")
    private boolean once;

    @Option(names = "--uses", paramLabel = "N", description = "Admit up to N machines.")
    private @Nullable Long uses;

    @Option(names = "--expire", paramLabel = "DURATION", description = "For how long it can be used (1d).")
    private @Nullable Duration expire;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "What the new member is called, whatever it calls itself.")
    private @Nullable String name;

    @Override
    protected void check() throws AnetException {
        exclusive("--once and --uses", once, uses != null && uses != 1);
        positive("--uses", uses);
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        String invite = once || uses != null || expire != null || name != null
                ? call(
                                client,
                                "invite",
                                new Json()
                                        .put("uses", uses)
                                        .put("expireMillis", expire == null ? null : expire.toMillis())
                                        .put("name", name))
                        .text("invite")
                : client.invite(cluster());
        program.stdout().line(invite);
        if (program.terminal().isError()
                && Invite.parse(invite).addresses().stream().allMatch(Address::isLoopback)) {
            program.stdout().flush();
            program.warn("this invite works on this machine only; for others, start anetd with --listen 0.0.0.0:7461");
        }
        return 0;
    }

    @CommandLine.Command(
            name = "list",
            description = "List a locked cluster's invites, as open, used, expired or revoked.",
            footer = {"%nExample:", "  anetctl invite list"})
    static final class All extends ClusterAction {
        @Option(
                names = "--json",
                description = "One JSON object a line: id, state, name, uses, expires, by and admitted.")
        private boolean json;

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            Columns table = new Columns().row("ID", "STATE", "USES", "EXPIRES", "FOR");
            for (Json invite : call(client, "invites", new Json()).list("invites", Json.class)) {
                List<Json> admitted = invite.list("admitted", Json.class);
                if (json) {
                    program.stdout().line(invite.toString());
                }
                table.row(
                        brief(invite.text("id")),
                        invite.text("state"),
                        admitted.size() + "/" + invite.text("uses"),
                        invite.text("expires"),
                        admitted.isEmpty()
                                ? nameOf(invite)
                                : admitted.stream()
                                        .map(node -> node.text("name").isEmpty()
                                                ? brief(node.text("node"))
                                                : node.text("name"))
                                        .collect(Collectors.joining(" ")));
            }
            if (!json) {
                table.printWrapped(program);
            }
            return 0;
        }
    }

    @CommandLine.Command(
            name = "revoke",
            description = "Let an invite admit nobody more. Those that it has admitted stay.",
            footer = {"%nExample:", "  anetctl invite revoke 3fa85f64"})
    static final class Revoke extends ClusterAction {
        @Parameters(
                paramLabel = "INVITE",
                description = "Its id or the start of that, its --name, or the invite itself.")
        private String invite = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            call(client, "revoke", new Json().put("invite", invite));
            return 0;
        }
    }
}

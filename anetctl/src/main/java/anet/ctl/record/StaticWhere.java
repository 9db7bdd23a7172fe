package anet.ctl.record;

import anet.base.Failure;
import anet.base.SafeText;
import anet.cli.Columns;
import anet.cli.Program;
import anet.cli.Terminal;
import anet.sdk.AnetClient;
import anet.sdk.Holding;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code anetctl static where}: asks every member whether it holds a record or a folder's current release. */
@CommandLine.Command(
        name = "where",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Say for each member whether it has this node's version of a record, or the folder's current release: has, behind, declined or silent.",
            "Exits 0 if every live member that takes it has it, else 1."
        },
        footer = {"%nExample:", "  anetctl static where site --publisher site"})
final class StaticWhere extends RecordAction {
    @Mixin
    private final PublisherOption publisher = new PublisherOption();

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "How long to wait for the members' answers (5s).")
    private Duration timeout = Duration.ofSeconds(5);

    @Option(names = "--json", description = "One JSON object a member: name, node, state, reason and lacking.")
    private boolean json;

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        List<Holding> members = register(client).where(name(publisher.key(home())), timeout);
        Columns table = new Columns().row("NAME", "NODE", "STATE", "");
        for (Holding member : members) {
            if (json) {
                program.stdout().line(member.toString());
            }
            table.row(
                    member.name().isEmpty() ? "-" : member.name(),
                    member.node().brief(),
                    program.terminal()
                            .paint(
                                    member.isLacking() ? Terminal.YELLOW : Terminal.GREEN,
                                    member.state().name().toLowerCase(Locale.ROOT)),
                    SafeText.line(member.reason()));
        }
        if (!json) {
            table.printWrapped(program);
        }
        return members.stream().anyMatch(Holding::isLacking) ? Failure.FAILED.code() : 0;
    }
}

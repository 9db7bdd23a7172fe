package anet.ctl.record;

import anet.cli.Program;
import anet.command.Target;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code anetctl static list}: lists the records that match a filter. */
@CommandLine.Command(
        name = "list",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "List records in the order of their keys: primary key, secondary key, size and any publisher, with tabs between.",
        footer = {"%nExample:", "  anetctl static list --primary disks --json"})
final class StaticList extends ListingAction {
    @Option(names = "--all", description = "Every service, whose number then comes first on each line.")
    private boolean all;

    @Override
    protected void check() throws IOException {
        super.check();
        exclusive("--all and --service", all, !givenServices().isEmpty());
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        for (int service : all ? client.backup(group(), Target.ALL_SERVICES).services() : List.of(service())) {
            client.register(group(), service)
                    .list(
                            filter(),
                            record -> program.stdout()
                                    .line(
                                            json
                                                    ? record.toJson().toString()
                                                    : (all ? service + "\t" : "") + line(record)));
        }
        return 0;
    }
}

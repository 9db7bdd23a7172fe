package anet.ctl.record;

import anet.cli.Program;
import anet.sdk.AnetClient;
import java.io.IOException;
import picocli.CommandLine;

/** {@code anetctl static list}: lists the records that match a filter. */
@CommandLine.Command(
        name = "list",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "List records in the order of their keys: primary key, secondary key, size and any publisher, with tabs between.",
        footer = {"%nExample:", "  anetctl static list --primary disks --json"})
final class StaticList extends ListingAction {
    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        register(client)
                .list(
                        filter(),
                        record -> program.stdout().line(json ? record.toJson().toString() : line(record)));
        return 0;
    }
}

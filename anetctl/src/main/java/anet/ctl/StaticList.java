package anet.ctl;

import anet.base.SafeText;
import anet.cli.Program;
import anet.record.RecordFilter;
import anet.sdk.AnetClient;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "list",
        description =
                "List records in the order of their keys: primary key, secondary key and size, with tabs between.",
        footer = {"%nExample:", "  anetctl static list --primary disks --json"})
final class StaticList extends ServiceAction {
    @Option(names = "--primary", paramLabel = "KEY", description = "Only this primary key.")
    private @Nullable String primary;

    @Option(names = "--secondary", paramLabel = "KEY", description = "Only this secondary key.")
    private @Nullable String secondary;

    @Option(names = "--prefix", paramLabel = "TEXT", description = "Only primary keys that start with this.")
    private String prefix = "";

    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    @Override
    int run(Program program, AnetClient client) throws IOException {
        register(client)
                .list(
                        new RecordFilter(null, primary, secondary, prefix),
                        record -> program.stdout()
                                .line(
                                        json
                                                ? record.toJson().toString()
                                                : SafeText.line(record.name().primary()) + "\t"
                                                        + SafeText.line(
                                                                record.name().secondary()) + "\t" + record.size()));
        return 0;
    }
}

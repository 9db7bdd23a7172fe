package anet.ctl;

import anet.cli.Program;
import anet.sdk.AnetClient;
import java.io.IOException;
import picocli.CommandLine;

@CommandLine.Command(
        name = "delete",
        description = "Delete a record on every node. Exits 3 if there is none.",
        footer = {"%nExample:", "  anetctl static delete disks old-laptop"})
final class StaticDelete extends RecordAction {
    @Override
    int run(Program program, AnetClient client) throws IOException {
        register(client).delete(name());
        return 0;
    }
}

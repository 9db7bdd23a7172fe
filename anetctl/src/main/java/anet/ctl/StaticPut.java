package anet.ctl;

import anet.base.SafeText;
import anet.cli.Input;
import anet.cli.Program;
import anet.record.StaticRecord;
import anet.sdk.AnetClient;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "put",
        description =
                "Store a value of up to 1 MiB, from stdin unless it is given. Returns when it is on this node's disk.",
        footer = {"%nExample:", "  df -h | anetctl static put disks \"$(hostname)\""})
final class StaticPut extends RecordAction {
    @Option(names = "--value", paramLabel = "TEXT", description = "The value itself.")
    private @Nullable String value;

    @Option(names = "--file", paramLabel = "FILE", description = "The file that holds the value.")
    private @Nullable Path file;

    @Override
    void check() throws IOException {
        super.check();
        exclusive("--value and --file", value != null, file != null);
    }

    @Override
    int run(Program program, AnetClient client) throws IOException {
        try (InputStream in = value == null ? Input.of(file) : new ByteArrayInputStream(SafeText.encode(value))) {
            register(client).put(name(), in.readNBytes(StaticRecord.MAX_VALUE_BYTES + 1));
        }
        return 0;
    }
}

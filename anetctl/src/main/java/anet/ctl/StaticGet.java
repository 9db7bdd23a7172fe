package anet.ctl;

import anet.cli.Output;
import anet.cli.Program;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "get",
        description = "Print exactly the value, from this node's copy. Exits 3 if there is none.",
        footer = {"%nExample:", "  anetctl static get hosts -o hosts.txt"})
final class StaticGet extends RecordAction {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write the file whole, or leave it as it is.")
    private @Nullable Path file;

    @Override
    int run(Program program, AnetClient client) throws IOException {
        byte[] value = register(client).get(name());
        try (Output output = Output.to(file, program.stdout())) {
            output.stream().write(value);
            output.commit();
        }
        return 0;
    }
}

package anet.pack;

import anet.base.Json;
import anet.cli.Program;
import anet.module.TransformSettings;
import anet.transform.pipeline.Decoder;
import anet.transform.pipeline.Pipeline;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anet-pack inspect}: prints the pipeline of transforms that a file was encoded with. */
@CommandLine.Command(
        name = "inspect",
        description =
                "Print the chain of formats, in encoding order: that of the header, or as much as can be recognised without a key.",
        footer = {"%nExample:", "  anet-pack inspect backup.tgz --json"})
final class InspectCommand implements Program.Action {
    @Parameters(arity = "0..1", paramLabel = "INPUT", description = "The file (stdin).")
    private @Nullable Path input;

    @Option(names = "--json", description = "One JSON object: chain, formats, tags, header, encrypted.")
    private boolean json;

    @Override
    public int run(Program program) throws IOException {
        try (InputStream in = program.open(input);
                Decoder decoder =
                        new Decoder(in, AnetPack.formats(program), TransformSettings.Keys.NONE, program::warn)) {
            boolean header = decoder.detect(null).hadHeader();
            Pipeline pipeline = decoder.inspect();
            List<String> names =
                    pipeline.steps().stream().map(step -> step.codec().name()).toList();
            program.stdout()
                    .line(
                            json
                                    ? new Json()
                                            .put("chain", pipeline)
                                            .put("formats", names)
                                            .put("tags", pipeline.tags())
                                            .put("header", header)
                                            .put("encrypted", pipeline.encrypts())
                                            .toString()
                                    : pipeline.toString());
        }
        return 0;
    }
}

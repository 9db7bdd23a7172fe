package anet.pack;

import anet.base.Failure;
import anet.cli.Input;
import anet.cli.Output;
import anet.cli.Program;
import anet.cli.Progress;
import anet.transform.pipeline.Encoder;
import anet.transform.pipeline.FileTree;
import anet.transform.pipeline.KeyOptions;
import anet.transform.pipeline.Pipeline;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anet-pack encode}: runs a file, a folder or stdin through a pipeline of transforms. */
@CommandLine.Command(
        name = "encode",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "Run a chain of formats on a file, a folder or stdin. A one-line header names them, so that decode needs no -t.",
        footer = {"%nExample:", "  anet-pack encode -t tar,zstd:level=19,age,base64 -i key.txt notes -o notes.txt"})
final class EncodeCommand implements Program.Action {
    @Option(
            names = {"-t", "--transform"},
            required = true,
            paramLabel = "CHAIN",
            description = "Formats in encoding order, each with optional :settings; 'anet-pack list' shows them.")
    private String pipelineText = "";

    @Option(
            names = "--raw",
            description = "Leave the header out: the output is then exactly what gzip, tar or age reads.")
    private boolean raw;

    @Parameters(
            arity = "0..1",
            paramLabel = "INPUT",
            description = "A file; or a folder, whose contents are archived (stdin).")
    private @Nullable Path input;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write the file whole, or leave it as it is (stdout).")
    private @Nullable Path file;

    @Mixin
    private final KeyOptions keys = new KeyOptions();

    @Override
    public int run(Program program) throws IOException {
        Pipeline pipeline = Pipeline.parse(pipelineText, AnetPack.formats(program));
        Encoder encoder = new Encoder(pipeline, !raw, keys.forEncoding(), program::warn);
        boolean folder = input != null && Files.isDirectory(input);
        if (folder && !encoder.takesFiles()) {
            throw Failure.INVALID.because(
                    input + " is a folder, and the chain does not start with a format that holds files",
                    "put tar first, as in -t tar," + pipeline);
        }
        try (Output output = Output.to(file, program)) {
            if (input != null && encoder.takesFiles() && (folder || Input.size(input) >= 0)) {
                FileTree tree = new FileTree(input, output.files(), program::warn);
                try (Progress progress = new Progress(
                        program, program.terminal().isError() ? tree.size() : Progress.UNKNOWN, file == null)) {
                    encoder.encode(archive -> tree.addTo(archive, progress::watch), output.stream());
                }
            } else {
                try (InputStream in = program.open(input);
                        Progress progress = new Progress(program, Input.size(input), file == null)) {
                    encoder.encode(progress.watch(in), output.stream());
                }
            }
            output.commit();
        }
        return 0;
    }
}

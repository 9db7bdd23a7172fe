package anet.pack;

import static java.util.Objects.requireNonNull;

import anet.base.Failure;
import anet.base.Parsers;
import anet.cli.Input;
import anet.cli.Output;
import anet.cli.Program;
import anet.cli.Progress;
import anet.loader.Formats;
import anet.transform.pipeline.Decoder;
import anet.transform.pipeline.Extraction;
import anet.transform.pipeline.KeyOptions;
import anet.transform.pipeline.Pipeline;
import anet.transform.pipeline.SizeLimit;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anet-pack decode}: undoes a pipeline of transforms, and writes the data or extracts the archive. */
@CommandLine.Command(
        name = "decode",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "Undo the chain in the header, or that of -t. With neither, it recognises the outer format, and with -C goes on until it has files.",
        footer = {"%nExample:", "  anet-pack decode release.tar.xz -C release"})
final class DecodeCommand implements Program.Action {
    @Option(
            names = {"-t", "--transform"},
            paramLabel = "CHAIN",
            description = "The formats of a plain file, in encoding order.")
    private @Nullable String pipelineText;

    @Option(names = "--raw", description = "With -t: take even what looks like a header for data.")
    private boolean raw;

    @Parameters(arity = "0..1", paramLabel = "INPUT", description = "The file (stdin).")
    private @Nullable Path input;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write the file whole, or leave it as it is (stdout).")
    private @Nullable Path file;

    @Option(
            names = {"-C", "--directory"},
            paramLabel = "DIR",
            description = "Extract an archive there: all of it, or nothing.")
    private @Nullable Path folder;

    @Option(
            names = {"-f", "--force", "--overwrite"},
            description = "With -C: replace files that exist.")
    private boolean force;

    @Option(
            names = "--max-size",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description = "Refuse to give out more than this.")
    private long maxBytes = Long.MAX_VALUE;

    @Mixin
    private final KeyOptions keys = new KeyOptions();

    @Override
    public int run(Program program) throws IOException {
        if (file != null && folder != null) {
            throw Failure.INVALID.because("give only one of -o and -C");
        }
        if (raw && pipelineText == null) {
            throw Failure.INVALID.because("--raw needs -t");
        }
        Formats formats = AnetPack.formats(program);
        Pipeline pipeline = pipelineText == null ? null : Pipeline.parse(pipelineText, formats);
        try (InputStream in = program.open(input);
                Progress progress = new Progress(program, Input.size(input), file == null && folder == null);
                Decoder decoder = new Decoder(progress.watch(in), formats, keys.forDecoding(), program::warn)) {
            write(raw ? decoder.expect(requireNonNull(pipeline)) : decoder.detect(pipeline), program);
        }
        return 0;
    }

    private void write(Decoder decoder, Program program) throws IOException {
        SizeLimit limit = new SizeLimit(maxBytes);
        if (folder == null) {
            try (Output output = Output.to(file, program)) {
                limit.apply(decoder.data()).transferTo(output.stream());
                output.commit();
            }
        } else {
            try (Extraction extraction = new Extraction(folder, force, limit, program::warn)) {
                decoder.extract(extraction);
            }
        }
    }
}

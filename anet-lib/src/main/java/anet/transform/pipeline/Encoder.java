package anet.transform.pipeline;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Streams;
import anet.module.Archive;
import anet.module.TransformSettings;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.function.Consumer;

/**
 * Encodes data or files through a {@link Pipeline} of formats. Nothing is written until every format has accepted its
 * settings. After a failure nothing more is written, so that the partial output does not look complete.
 */
public final class Encoder {
    /** Supplies the entries of an archive. */
    @FunctionalInterface
    public interface Contents {
        void addTo(Archive.Writer archive) throws IOException;
    }

    /** The end of the pipeline, which buffers the formats' first bytes until it is connected to the real output. */
    private static final class DeferredOutput extends FilterOutputStream {
        DeferredOutput() {
            super(new ByteArrayOutputStream());
        }

        void connect(OutputStream target) throws IOException {
            ((ByteArrayOutputStream) out).writeTo(target);
            out = target;
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            out.write(bytes, offset, length);
        }

        @Override
        public void close() {}
    }

    private final Pipeline pipeline;
    private final boolean withHeader;
    private final TransformSettings.Keys keys;
    private final Consumer<String> warnings;

    public Encoder(Pipeline pipeline, boolean withHeader, TransformSettings.Keys keys, Consumer<String> warnings)
            throws AnetException {
        if (!pipeline.encrypts() && !keys.equals(TransformSettings.Keys.NONE)) {
            throw Failure.INVALID.because(
                    "keys were given, but the chain '" + pipeline + "' does not encrypt", "add age to it");
        }
        this.pipeline = pipeline;
        this.withHeader = withHeader;
        this.keys = keys;
        this.warnings = warnings;
    }

    /** Whether the first format holds files, and has not been told a name for plain data. */
    public boolean takesFiles() {
        return pipeline.steps().get(0).codec().archive().isPresent()
                && !pipeline.steps().get(0).settings().containsKey("name");
    }

    /** Encodes a stream, and leaves both streams open. */
    public void encode(InputStream in, OutputStream target) throws IOException {
        DeferredOutput output = new DeferredOutput();
        OutputStream out = stack(output, 0);
        output.connect(target);
        Streams.copy(in, out);
        out.close();
    }

    /** Encodes files, for a pipeline that {@link #takesFiles}. */
    public void encode(Contents contents, OutputStream target) throws IOException {
        DeferredOutput output = new DeferredOutput();
        Pipeline.Step first = pipeline.steps().get(0);
        OutputStream out = stack(output, 1);
        Archive.Writer archive =
                start(first, () -> first.codec().archive().orElseThrow().newWriter(settings(first), out));
        output.connect(target);
        contents.addTo(archive);
        archive.finish();
    }

    private OutputStream stack(DeferredOutput output, int firstStep) throws IOException {
        if (withHeader) {
            output.write(PackHeader.write(pipeline));
        }
        OutputStream top = output;
        for (int index = pipeline.steps().size() - 1; index >= firstStep; index--) {
            Pipeline.Step step = pipeline.steps().get(index);
            OutputStream below = top;
            top = start(step, () -> step.codec().module().encode(step.codec().format(), settings(step), below));
        }
        return top;
    }

    private static <T> T start(Pipeline.Step step, FormatCall<T> call) throws AnetException {
        try {
            FormatCall.requireAvailable(step.codec());
            return call.run();
        } catch (IOException e) {
            throw AnetException.of(e).about(step.codec().name());
        }
    }

    private TransformSettings settings(Pipeline.Step step) {
        return new TransformSettings(step.settings(), keys, warnings);
    }
}

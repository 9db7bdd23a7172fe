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
 * Runs a chain towards its encoded form. Nothing is written until every format has accepted its settings, and after a
 * failure nothing more is: what was written must not look complete.
 */
public final class Encoder {
    /** What an archive is made of. */
    @FunctionalInterface
    public interface Contents {
        void addTo(Archive.Writer archive) throws IOException;
    }

    /** The end of the chain, which holds back the formats' first bytes until it is connected. */
    private static final class Outlet extends FilterOutputStream {
        Outlet() {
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

    private final Pipeline chain;
    private final boolean withHeader;
    private final TransformSettings.Keys keys;
    private final Consumer<String> warnings;

    public Encoder(Pipeline chain, boolean withHeader, TransformSettings.Keys keys, Consumer<String> warnings)
            throws AnetException {
        if (!chain.encrypts() && !keys.equals(TransformSettings.Keys.NONE)) {
            throw Failure.INVALID.because(
                    "keys were given, but the chain '" + chain + "' does not encrypt", "add age to it");
        }
        this.chain = chain;
        this.withHeader = withHeader;
        this.keys = keys;
        this.warnings = warnings;
    }

    /** Whether the first format holds files, and has not been told a name for plain data. */
    public boolean takesFiles() {
        return chain.steps().get(0).codec().archive().isPresent()
                && !chain.steps().get(0).settings().containsKey("name");
    }

    /** Leaves both streams open. */
    public void encode(InputStream in, OutputStream target) throws IOException {
        Outlet backlog = new Outlet();
        OutputStream out = stack(backlog, 0);
        backlog.connect(target);
        Streams.copy(in, out);
        out.close();
    }

    /** For a chain that {@link #takesFiles}. */
    public void encode(Contents contents, OutputStream target) throws IOException {
        Outlet backlog = new Outlet();
        Pipeline.Step first = chain.steps().get(0);
        OutputStream out = stack(backlog, 1);
        Archive.Writer archive =
                start(first, () -> first.codec().archive().orElseThrow().newWriter(settings(first), out));
        backlog.connect(target);
        contents.addTo(archive);
        archive.finish();
    }

    private OutputStream stack(Outlet backlog, int firstStep) throws IOException {
        if (withHeader) {
            backlog.write(PackHeader.write(chain));
        }
        OutputStream top = backlog;
        for (int index = chain.steps().size() - 1; index >= firstStep; index--) {
            Pipeline.Step step = chain.steps().get(index);
            OutputStream below = top;
            top = start(step, () -> step.codec().module().encode(step.codec().format(), settings(step), below));
        }
        return top;
    }

    private static <T> T start(Pipeline.Step step, FormatCall<T> attempt) throws AnetException {
        try {
            FormatCall.requireAvailable(step.codec());
            return attempt.run();
        } catch (IOException e) {
            throw AnetException.of(e).about(step.codec().name());
        }
    }

    private TransformSettings settings(Pipeline.Step step) {
        return new TransformSettings(step.settings(), keys, warnings);
    }
}

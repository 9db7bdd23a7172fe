package anet.transform.pipeline;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.ForwardingInput;
import anet.base.SavedStream;
import anet.base.Streams;
import anet.loader.Formats;
import anet.module.Archive;
import anet.module.DataTransform;
import anet.module.TransformSettings;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decodes data that a {@link Pipeline} encoded, outermost format first. The pipeline comes from the data's header or
 * from the caller, or is recognised from the data's first bytes. Each layer is read to its very end, so that every
 * checksum is checked.
 */
public final class Decoder implements Closeable {
    private final Formats formats;
    private final TransformSettings.Keys keys;
    private final Consumer<String> warnings;
    /** The steps that are still to be decoded, outermost first. */
    private final Deque<Pipeline.Step> remaining = new ArrayDeque<>();

    private final List<Pipeline.Step> undone = new ArrayList<>();
    private final List<InputStream> opened = new ArrayList<>();
    private BufferedInputStream current;
    private boolean hadHeader;

    /** The caller keeps {@code in}, and closes it. */
    public Decoder(InputStream in, Formats formats, TransformSettings.Keys keys, Consumer<String> warnings) {
        this.formats = formats;
        this.keys = keys;
        this.warnings = warnings;
        this.current = Streams.buffered(in);
    }

    /** Takes the pipeline as given, and looks for no header. */
    public Decoder expect(Pipeline pipeline) {
        pipeline.steps().forEach(remaining::push);
        return this;
    }

    /** Takes the pipeline from the header, else {@code named}, else the outer format from the first bytes. */
    public Decoder detect(@Nullable Pipeline named) throws IOException {
        if (!PackHeader.isPresent(current)) {
            if (named != null) {
                return expect(named);
            }
            if (!recognise()) {
                UnsupportedFormats.refuse(Streams.peek(current, DataTransform.HEAD_BYTES));
                throw Failure.FAILED.because(
                        Streams.peek(current, 1).length == 0
                                ? "the input is empty"
                                : "the input has no header, and is in no format that can be recognised",
                        "name its formats with -t");
            }
            return this;
        }
        Pipeline header = readHeader();
        if (named != null && !named.tags().equals(header.tags())) {
            throw Failure.INVALID.because("the header says " + header + ", but -t says " + named, "leave -t out");
        }
        return expect(named == null ? header : named);
    }

    private Pipeline readHeader() throws IOException {
        hadHeader = true;
        current = SavedStream.open(current);
        return PackHeader.read(current, formats);
    }

    private boolean recognise() throws IOException {
        if (PackHeader.isPresent(current)) {
            expect(readHeader());
        } else {
            formats.recognise(Streams.peek(current, DataTransform.HEAD_BYTES))
                    .ifPresent(codec -> remaining.push(new Pipeline.Step(codec, Map.of())));
        }
        return !remaining.isEmpty();
    }

    public boolean hadHeader() {
        return hadHeader;
    }

    /** The formats in encoding order: those of the header, or as many as can be told without a key. */
    public Pipeline inspect() throws IOException {
        while (!hadHeader
                && !remaining.isEmpty()
                && !endsInFiles()
                && !remaining.element().codec().has(DataTransform.Trait.ENCRYPTS)) {
            undo();
            recognise();
        }
        return known();
    }

    /** The original data. Reading it throws if any layer is damaged. */
    public InputStream data() throws IOException {
        requireEncrypted();
        while (!remaining.isEmpty()) {
            undo();
        }
        return current;
    }

    /**
     * Decodes layer after layer, recognising further formats as needed, until it reaches an archive, and extracts that
     * archive.
     */
    public void extract(Extraction extraction) throws IOException {
        while (!endsInFiles()) {
            undo();
            if (remaining.isEmpty() && !recognise()) {
                UnsupportedFormats.refuse(Streams.peek(current, DataTransform.HEAD_BYTES));
                throw Failure.INVALID.because("the " + known() + " data holds no archive", "decode it with -o FILE");
            }
        }
        requireEncrypted();
        Pipeline.Step step = remaining.pop();
        InputStream in = prepare(step);
        Archive.Reader reader = FormatCall.decoding(
                step.codec(), () -> step.codec().archive().orElseThrow().newReader(settings(step), in));
        while (true) {
            Optional<Archive.Entry> entry = FormatCall.decoding(step.codec(), () -> Optional.ofNullable(reader.next()));
            if (entry.isEmpty()) {
                break;
            }
            extraction.add(
                    entry.get(),
                    withFormatErrors(step.codec(), reader.content(), InputStream.nullInputStream()),
                    reader.isSparse());
        }
        Streams.copy(in, OutputStream.nullOutputStream());
        extraction.commit();
    }

    private boolean endsInFiles() {
        return remaining.size() == 1 && remaining.element().codec().archive().isPresent();
    }

    private Pipeline known() {
        List<Pipeline.Step> steps = new ArrayList<>(undone);
        steps.addAll(remaining);
        Collections.reverse(steps);
        return new Pipeline(steps);
    }

    /**
     * Refuses unencrypted data if a key was given. Otherwise anybody could pass plain data off as data that only the
     * key could open.
     */
    private void requireEncrypted() throws AnetException {
        if (!known().encrypts() && !keys.equals(TransformSettings.Keys.NONE)) {
            throw Failure.FAILED.because("a key was given, but the data is not encrypted"
                    + (known().steps().isEmpty() ? "" : ": it is " + known()));
        }
    }

    private void undo() throws IOException {
        Pipeline.Step step = remaining.pop();
        InputStream in = prepare(step);
        InputStream decoded = FormatCall.decoding(
                step.codec(), () -> step.codec().module().decode(step.codec().format(), settings(step), in));
        opened.add(decoded);
        current = Streams.buffered(withFormatErrors(step.codec(), decoded, in));
    }

    private InputStream prepare(Pipeline.Step step) throws IOException {
        undone.add(step);
        Pipeline.checkDepth(undone.size());
        Formats.Codec codec = step.codec();
        FormatCall.requireAvailable(codec);
        if (codec.has(DataTransform.Trait.MAGIC)) {
            byte[] head = Streams.peek(current, DataTransform.HEAD_BYTES);
            if (!codec.module().recognises(codec.format(), head)) {
                UnsupportedFormats.refuse(head);
                throw Failure.FAILED.because(
                        (formats.recognise(head).isPresent()
                                        ? "the data is not " + codec.name()
                                        : "the " + codec.name() + " data is damaged or cut short")
                                + ": it does not start as " + codec.name() + " does",
                        formats.recognise(head)
                                .map(other ->
                                        "it looks like " + other.name() + "; a chain is written in encoding order")
                                .orElse(""));
            }
        }
        return codec.has(DataTransform.Trait.TEXT) ? SavedStream.open(current) : current;
    }

    /**
     * Wraps a decoded stream so that its errors name the format, and so that at its end the rest of the outer layer is
     * read. Closing the wrapper does nothing.
     */
    private static InputStream withFormatErrors(Formats.Codec codec, InputStream decoded, InputStream outer) {
        return new ForwardingInput(decoded) {
            private boolean ended;

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = ended ? -1 : FormatCall.decoding(codec, () -> source.read(bytes, offset, length));
                if (count < 0 && !ended) {
                    Streams.copy(outer, OutputStream.nullOutputStream());
                    ended = true;
                }
                return count;
            }

            @Override
            public void close() {}
        };
    }

    private TransformSettings settings(Pipeline.Step step) {
        return new TransformSettings(step.settings(), keys, warnings);
    }

    /** Frees the decoders' native memory. */
    @Override
    public void close() throws IOException {
        for (InputStream decoder : opened) {
            decoder.close();
        }
    }
}

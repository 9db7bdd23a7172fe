package anet.transform.archive;

import anet.base.AnetException;
import anet.base.BlockOutput;
import anet.base.Failure;
import anet.base.ForwardingInput;
import anet.base.Streams;
import anet.base.file.Spool;
import anet.module.Archive;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The base class for a format that holds files. Given a plain stream instead of files, it encodes and decodes an
 * archive of a single file.
 */
abstract class ArchiveFormat extends SingleFormat implements Archive {
    static final String NAME = "the file name that plain data gets (data)";

    ArchiveFormat(String tag, String name, String summary, Set<Trait> traits, Map<String, String> settings) {
        super(tag, name, summary, traits, settings);
    }

    @Override
    public final Optional<Archive> archive(Format format) {
        return Optional.of(this);
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException {
        Writer writer = newWriter(settings, out);
        String name = plainName(settings);
        // An entry's size comes before its content, so the data waits in a spool until it has all been written.
        Spool spool = Spool.unlinked();
        return new BlockOutput(Streams.BUFFER_BYTES) {
            @Override
            protected void consume(byte[] bytes, int length, boolean last) throws IOException {
                spool.write(bytes, 0, length);
                if (last) {
                    try (InputStream content = spool.open()) {
                        writer.add(Entry.file(name, spool.size()), content);
                        writer.finish();
                    } finally {
                        spool.discard();
                    }
                }
            }
        };
    }

    static String plainName(TransformSettings settings) throws AnetException {
        String name = settings.text("name", "data");
        if (name.isEmpty()) {
            throw Failure.INVALID.because("name is empty");
        }
        return name;
    }

    @Override
    public final InputStream decode(Format format, TransformSettings settings, InputStream in) throws IOException {
        Reader reader = newReader(settings, in);
        Entry first = nextFile(reader, settings);
        if (first == null) {
            throw needsFolder("holds no file");
        }
        if (first.kind() != Kind.FILE) {
            throw needsFolder("holds the link '" + first.path() + "'");
        }
        return new ForwardingInput(reader.content()) {
            private boolean ended;

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = ended ? -1 : source.read(bytes, offset, length);
                if (count < 0 && !ended) {
                    ended = true;
                    if (nextFile(reader, settings) != null) {
                        throw needsFolder("holds more than the one file '" + first.path() + "'");
                    }
                }
                return count;
            }
        };
    }

    private static @Nullable Entry nextFile(Reader reader, TransformSettings settings) throws IOException {
        Entry entry = reader.next();
        while (entry != null && (entry.kind() == Kind.FOLDER || entry.kind() == Kind.SIDE_FILE)) {
            if (entry.kind() == Kind.SIDE_FILE) {
                settings.warnings().accept("left out '" + entry.path() + "', which -C DIR would extract");
            }
            entry = reader.next();
        }
        return entry;
    }

    private AnetException needsFolder(String problem) {
        return Failure.INVALID.because(
                "the " + name() + " data " + problem, "extract it with 'anet-pack decode -C DIR'");
    }
}

package anet.record.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SafeText;
import anet.base.Units;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.record.RecordName;
import anet.record.Release;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The list of all that a release of a folder holds. It is the value of a record that listings hide, whose version is the
 * release's id. It is as untrusted as any record.
 *
 * <pre>u8 format, then the header and each entry as: u16 length, fields</pre>
 *
 * @param entries by path, in the order of {@link FileEntry#comparePaths}
 */
public record Manifest(Header header, Map<String, FileEntry> entries) {
    public static final int MAX_ENTRIES = 1_000_000;
    public static final int MAX_BYTES = 256 << 20;
    public static final int MAX_KEEP = 100;

    private static final int FORMAT = 1;
    private static final int MAX_MESSAGE_BYTES = 500;

    /** Ends the primary key of a manifest's record. */
    private static final String SUFFIX = "\u001Frelease";

    /**
     * @param release its id is 0, because the record's version gives it
     * @param keep how many releases stay readable; 0 if the folder has been removed
     * @param since the lowest id that belongs to this history
     * @param earlier the releases before it, newest first, so that a node can name those that it has missed
     */
    public record Header(Release release, int keep, long since, List<Release> earlier) {
        public Release releaseWithId(long id) {
            return new Release(id, release.time(), release.files(), release.bytes(), release.message());
        }
    }

    /** The name of the record that holds the manifest of a folder, which is named by any of its records. */
    public static RecordName nameOf(RecordName inFolder) {
        return new RecordName(inFolder.publisher(), inFolder.primary() + SUFFIX, "");
    }

    /** Whether the primary key leaves room for the name of a manifest. */
    public static boolean fits(String primary) {
        return primary.getBytes(UTF_8).length + SUFFIX.length() <= RecordName.MAX_KEY_BYTES;
    }

    /** The name of the folder to which a file or a manifest belongs. */
    public static RecordName folderOf(RecordName name) {
        String primary = name.primary();
        return new RecordName(
                name.publisher(),
                isNameOfOne(name) ? primary.substring(0, primary.length() - SUFFIX.length()) : primary,
                "");
    }

    public static boolean isNameOfOne(RecordName name) {
        return name.secondary().isEmpty() && name.primary().endsWith(SUFFIX);
    }

    public static AnetException malformed(MalformedException cause) {
        return Failure.REFUSED.because(
                "the release's manifest is malformed: " + cause.getMessage(), "publish the folder again");
    }

    /** Reads a manifest an entry at a time, and checks each entry and their order. */
    public static final class Reader {
        private final InputStream in;
        private long offset;
        private @Nullable String lastPath;

        /** @param in the manifest's bytes from {@code offset} on */
        public Reader(InputStream in, long offset) {
            this.in = in;
            this.offset = offset;
        }

        public long offset() {
            return offset;
        }

        /** Call it at offset 0. */
        public Header header() throws IOException {
            offset++;
            if (in.read() != FORMAT) {
                throw Failure.REFUSED.because(
                        "the release's manifest is of an unknown format", "upgrade ANet, or publish the folder again");
            }
            Header header = next(fields -> new Header(
                    readRelease(fields),
                    fields.count(MAX_KEEP),
                    fields.varint(),
                    fields.list(MAX_KEEP, Manifest::readRelease)));
            if (header == null) {
                throw malformed(new MalformedException("it has no header"));
            }
            return header;
        }

        /** Null at the end. */
        public @Nullable FileEntry next() throws IOException {
            return next(fields -> {
                FileEntry entry = FileEntry.read(fields);
                if (lastPath != null && FileEntry.comparePaths(lastPath, entry.path()) >= 0) {
                    throw new MalformedException("'" + entry.path() + "' is out of order");
                }
                lastPath = entry.path();
                return entry;
            });
        }

        private <T> @Nullable T next(Function<ByteReader, T> parse) throws IOException {
            int high = in.read();
            if (high < 0) {
                return null;
            }
            try {
                int low = in.read();
                byte[] fields = new byte[high << 8 | (low & 0xFF)];
                offset += 2 + fields.length;
                if (low < 0 || in.readNBytes(fields, 0, fields.length) < fields.length || offset > MAX_BYTES) {
                    throw new MalformedException("it is cut short, or larger than " + Units.formatSize(MAX_BYTES));
                }
                return parse.apply(new ByteReader(fields));
            } catch (MalformedException e) {
                throw malformed(e);
            }
        }
    }

    /** Besides what {@link Reader} checks, each entry must lie in a folder that is listed. */
    public static Manifest read(InputStream in) throws IOException {
        Reader reader = new Reader(in, 0);
        Header header = reader.header();
        Map<String, FileEntry> entries = new LinkedHashMap<>();
        for (FileEntry entry = reader.next(); entry != null; entry = reader.next()) {
            entries.put(entry.path(), entry);
            FileEntry parent = entries.get(FileEntry.parentOf(entry.path()));
            if (entry.kind() != FileEntry.Kind.DELETED && (parent == null || parent.kind() != FileEntry.Kind.FOLDER)) {
                throw malformed(new MalformedException("'" + entry.path() + "' lies in no folder"));
            } else if (entries.size() > MAX_ENTRIES) {
                throw malformed(new MalformedException("it has more than " + MAX_ENTRIES + " entries"));
            }
        }
        return new Manifest(header, entries);
    }

    public void write(OutputStream target) throws IOException {
        if (entries.size() > MAX_ENTRIES) {
            throw Failure.REFUSED.because(
                    "the folder has " + entries.size() + " entries, over the limit of " + MAX_ENTRIES,
                    "publish it in parts, or leave some out with --exclude");
        }
        target.write(FORMAT);
        writeFields(
                writeRelease(new ByteWriter(), header.release)
                        .varint(header.keep)
                        .varint(header.since)
                        .list(header.earlier, Manifest::writeRelease),
                target);
        for (FileEntry entry : entries.values()) {
            writeFields(entry.write(new ByteWriter()), target);
        }
    }

    private static void writeFields(ByteWriter fields, OutputStream target) throws IOException {
        target.write(new ByteWriter(2 + fields.size())
                .u16(fields.size())
                .raw(fields.since(0))
                .toBytes());
    }

    /** Throws unless a release may have that message. */
    public static void checkMessage(String message) throws AnetException {
        if (!SafeText.isUnicode(message) || message.getBytes(UTF_8).length > MAX_MESSAGE_BYTES) {
            throw Failure.INVALID.because("a message must be UTF-8 text of at most " + MAX_MESSAGE_BYTES + " bytes");
        }
    }

    static Release readRelease(ByteReader in) {
        return new Release(
                in.varint(), Instant.ofEpochMilli(in.i64()), in.varint(), in.varint(), in.text(MAX_MESSAGE_BYTES));
    }

    static ByteWriter writeRelease(ByteWriter out, Release release) {
        return out.varint(release.id())
                .i64(release.time().toEpochMilli())
                .varint(release.files())
                .varint(release.bytes())
                .text(release.message());
    }
}

package anet.transform.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.module.Archive;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveSparseEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveStructSparse;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.apache.commons.compress.archivers.zip.ZipEncoding;
import org.apache.commons.compress.archivers.zip.ZipEncodingHelper;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.BoundedInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the entries of a tar archive: v7, ustar, GNU and pax, with sparse files. Commons Compress parses each header.
 * Its own stream is not used, as that misreads sparse files, GNU's incremental folders, and pax names that are not UTF-8.
 */
final class TarReader implements Archive.Reader {
    /** Long names and pax headers are read whole. */
    private static final int MAX_EXTENSION_BYTES = 1 << 20;

    private static final int MAX_EXTENSIONS = 16;

    /** Some programs leave junk between the end mark and the end of a block of this size. */
    private static final int BLOCK_BYTES = 20 * Tar.RECORD_BYTES;

    private static final int TYPE_AT = 156;
    private static final int SPARSE_SIZE_AT = 483;

    private static final String LENIENT_HINT = "if nothing is missing, name the formats with -t, and write tar:lenient";

    /** Keeps each byte of a name as one character, until it is known how to decode it. */
    private static final ZipEncoding BYTES = ZipEncodingHelper.getZipEncoding(ISO_8859_1);

    private final BoundedInputStream in;
    private final Charset charset;
    private final boolean lenient;
    private final PaxRecords global = new PaxRecords();
    private InputStream content = InputStream.nullInputStream();
    private long nextHeaderAt;

    /** The size of the latest sparse file in GNU's old format. */
    private long sparseSize;

    /** @param lenient whether the end mark may be missing, or be followed by further archives or by junk */
    TarReader(InputStream source, Charset charset, boolean lenient) throws IOException {
        this.in = BoundedInputStream.builder().setInputStream(source).get();
        this.charset = charset;
        this.lenient = lenient;
    }

    @Override
    public Archive.@Nullable Entry next() throws IOException {
        PaxRecords pax = global.copy();
        Map<Byte, String> longNames = new HashMap<>();
        int extensions = 0;
        for (TarArchiveEntry header = nextHeader(false); header != null; header = nextHeader(extensions > 0)) {
            byte type = header.getLinkFlag();
            if (type == 'V') {
                begin(header.getSize());
            } else if ("xXgLK".indexOf(type) < 0) {
                return entry(header, pax, longNames);
            } else if (++extensions > MAX_EXTENSIONS || header.getSize() > MAX_EXTENSION_BYTES) {
                throw Failure.REFUSED.because(
                        "a tar entry's headers are over the limit of " + MAX_EXTENSIONS + " of 1 MiB each");
            } else {
                String text = new String(begin(header.getSize()).readAllBytes(), ISO_8859_1);
                if (type == 'L' || type == 'K') {
                    longNames.put(type, text.split("\0", 2)[0]);
                } else {
                    pax.add(text);
                    global.add(type == 'g' ? text : "");
                }
            }
        }
        return null;
    }

    /** Returns the next that many bytes, after which the archive goes on at a whole record. */
    private InputStream begin(long bytes) throws IOException {
        if (bytes < 0 || bytes > Long.MAX_VALUE / 2) {
            throw new IOException("an entry has an impossible size");
        }
        nextHeaderAt = in.getCount() + (bytes + Tar.RECORD_BYTES - 1) / Tar.RECORD_BYTES * Tar.RECORD_BYTES;
        return new TarContent(in, List.of(new TarArchiveStructSparse(0, bytes)), bytes);
    }

    private @Nullable TarArchiveEntry nextHeader(boolean withinEntry) throws IOException {
        IOUtils.skipFully(in, nextHeaderAt - in.getCount());
        byte[] record = in.readNBytes(Tar.RECORD_BYTES);
        if (record.length == 0 && !withinEntry) {
            if (lenient) {
                return null;
            }
            throw Failure.FAILED.because(
                    "the tar data is cut short, or was written without its end mark", LENIENT_HINT);
        } else if (record.length < Tar.RECORD_BYTES) {
            throw new EOFException();
        } else if (Arrays.equals(record, new byte[record.length])) {
            return afterEndMark();
        }
        return parse(record);
    }

    private TarArchiveEntry parse(byte[] record) throws IOException {
        try {
            byte[] readable = record.clone();
            if (record[TYPE_AT] == 'S') {
                // The library cannot read this field for a file of 8 GiB or more.
                sparseSize = TarUtils.parseOctalOrBinary(record, SPARSE_SIZE_AT, 12);
                Arrays.fill(readable, SPARSE_SIZE_AT, SPARSE_SIZE_AT + 12, (byte) 0);
            }
            TarArchiveEntry header = new TarArchiveEntry(readable, BYTES, false);
            if (!Tar.isHeader(record)) {
                throw new IOException("the header of '" + header.getName() + "' has a wrong checksum");
            }
            return header;
        } catch (IllegalArgumentException notANumber) {
            throw new IOException("a header is garbled", notANumber);
        }
    }

    /** A stretch of zeros where a header should be looks like the end too, so what follows it matters. */
    private @Nullable TarArchiveEntry afterEndMark() throws IOException {
        long blockEnd = (in.getCount() + Tar.RECORD_BYTES + BLOCK_BYTES - 1) / BLOCK_BYTES * BLOCK_BYTES;
        for (byte[] record = in.readNBytes(Tar.RECORD_BYTES);
                record.length > 0;
                record = in.readNBytes(Tar.RECORD_BYTES)) {
            boolean isHeader = Tar.isHeader(record);
            if (isHeader && lenient) {
                return parse(record);
            } else if (!lenient
                    && (isHeader || (in.getCount() > blockEnd && !Arrays.equals(record, new byte[record.length])))) {
                throw Failure.FAILED.because(
                        "more follows the end mark of the tar data: something was appended, or a part was overwritten with zeros",
                        LENIENT_HINT);
            }
        }
        nextHeaderAt = in.getCount();
        return null;
    }

    private Archive.Entry entry(TarArchiveEntry header, PaxRecords pax, Map<Byte, String> longNames)
            throws IOException {
        String name = decode(
                pax.text("GNU.sparse.name").or(() -> pax.text("path")),
                longNames.getOrDefault((byte) 'L', header.getName()));
        Archive.Kind kind = kind(header.getLinkFlag(), name);
        long size = openContent(header, pax, kind);
        return new Archive.Entry(
                name,
                kind,
                size,
                header.getMode() & 07777,
                pax.time("mtime").orElse(header.getLastModifiedTime().toInstant()),
                pax.number("uid", header.getLongUserId()),
                pax.number("gid", header.getLongGroupId()),
                decode(pax.text("linkpath"), longNames.getOrDefault((byte) 'K', header.getLinkName())));
    }

    /** Returns the size of the content, holes included. */
    private long openContent(TarArchiveEntry header, PaxRecords pax, Archive.Kind kind) throws IOException {
        if (header.isOldGNUSparse() && header.getSparseHeaders() == null) {
            throw new IOException("a sparse file has no map");
        }
        List<TarArchiveStructSparse> map =
                new ArrayList<>(header.isOldGNUSparse() ? header.getSparseHeaders() : pax.sparseMap());
        for (boolean more = header.isOldGNUSparse() && header.isExtended(); more; TarContent.checkSize(map)) {
            TarArchiveSparseEntry further = new TarArchiveSparseEntry(IOUtils.toByteArray(in, Tar.RECORD_BYTES));
            map.addAll(further.getSparseHeaders());
            more = further.isExtended();
        }
        // Only a file's size is a length, and that of a folder whose files GNU lists after it.
        long stored =
                pax.number("size", kind == Archive.Kind.FILE || header.getLinkFlag() == 'D' ? header.getSize() : 0);
        content = begin(stored);
        boolean mapInContent = pax.number("GNU.sparse.major", 0) == 1;
        if (kind != Archive.Kind.FILE
                || !(header.isOldGNUSparse()
                        || mapInContent
                        || pax.text("GNU.sparse.size").isPresent())) {
            return stored;
        }
        long size = header.isOldGNUSparse()
                ? sparseSize
                : pax.number("GNU.sparse.realsize", pax.number("GNU.sparse.size", -1));
        content = new TarContent(content, mapInContent ? TarContent.readMap(content) : map, size);
        return size;
    }

    private static Archive.Kind kind(byte type, String name) throws AnetException {
        return switch (type) {
            case '1' -> Archive.Kind.HARD_LINK;
            case '2' -> Archive.Kind.SYMBOLIC_LINK;
            case '3', '4', '6' -> Archive.Kind.OTHER;
            case '5', 'D' -> Archive.Kind.FOLDER;
            case 'M' ->
                throw Failure.FAILED.because("'" + name
                        + "' is continued from another volume, and tar archives of several volumes are not supported");
            // POSIX has a reader take any unknown type for a file.
            default -> name.endsWith("/") ? Archive.Kind.FOLDER : Archive.Kind.FILE;
        };
    }

    /** A pax name should be UTF-8, but GNU tar and bsdtar store one that is not as it is. */
    private String decode(Optional<String> paxName, String plainName) throws AnetException {
        byte[] bytes = paxName.orElse(plainName).getBytes(ISO_8859_1);
        return paxName.flatMap(unused -> EntryNames.decode(bytes, UTF_8))
                .or(() -> EntryNames.decode(bytes, charset))
                .orElseThrow(() -> EntryNames.undecodable(bytes, charset, "tar"));
    }

    @Override
    public InputStream content() {
        return content;
    }

    @Override
    public boolean isSparse() {
        return content instanceof TarContent data && data.hasHoles();
    }
}

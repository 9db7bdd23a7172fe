package anet.transform.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Failure;
import anet.base.SafeText;
import anet.base.Streams;
import anet.module.Archive;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.jspecify.annotations.Nullable;

/**
 * Reads a tar archive with Commons Compress, and adds the checks that the library leaves out: the end mark, checksums,
 * header sizes and name encodings.
 */
final class TarReader extends TarArchiveInputStream implements Archive.Reader {
    /** Long names and pax headers are read whole, and each one is a level of recursion. */
    private static final int MAX_EXTENSION_BYTES = 1 << 20;

    private static final int MAX_EXTENSIONS = 16;
    private static final String EXTENSION_TYPES = "xXgLK";
    private static final int SIZE_AT = 124;
    private static final int TYPE_AT = 156;
    private static final int PREFIX_AT = 345;

    private final InputStream source;
    private final boolean utf8;

    private int extensions;
    private boolean sawEnd;
    private boolean sawOtherEncoding;

    TarReader(InputStream in, Charset charset) {
        super(in, charset.name());
        this.source = in;
        this.utf8 = charset.equals(UTF_8);
    }

    @Override
    protected byte @Nullable [] readRecord() throws IOException {
        byte[] record = super.readRecord();
        if (record == null && !sawEnd) {
            throw new EOFException();
        }
        sawEnd |= isEOFRecord(record);
        if (record == null || sawEnd) {
            return record;
        }
        if (EXTENSION_TYPES.indexOf(record[TYPE_AT]) >= 0
                && (++extensions > MAX_EXTENSIONS
                        || TarUtils.parseOctalOrBinary(record, SIZE_AT, 12) > MAX_EXTENSION_BYTES)) {
            throw Failure.REFUSED.because(
                    "a tar entry's headers are over the limit of " + MAX_EXTENSIONS + " of 1 MiB each");
        }
        noteEncoding(Arrays.copyOf(record, 100));
        noteEncoding(Arrays.copyOfRange(record, TYPE_AT + 1, TYPE_AT + 101));
        noteEncoding(Arrays.copyOfRange(record, PREFIX_AT, PREFIX_AT + 155));
        return record;
    }

    @Override
    protected byte @Nullable [] getLongNameData() throws IOException {
        byte[] name = super.getLongNameData();
        if (name != null) {
            noteEncoding(name);
        }
        return name;
    }

    private void noteEncoding(byte[] field) {
        sawOtherEncoding |= utf8 && !SafeText.isUnicode(SafeText.decode(field));
    }

    @Override
    public Archive.@Nullable Entry next() throws IOException {
        extensions = 0;
        sawOtherEncoding = false;
        TarArchiveEntry header;
        try {
            header = getNextEntry();
        } catch (IllegalArgumentException notANumber) {
            throw new IOException("a header is garbled", notANumber);
        }
        if (header == null) {
            // A stretch of zeros where a header should be looks like the end, too.
            if (!Streams.isZeros(source)) {
                throw new IOException("more follows what looks like its end");
            }
            return null;
        }
        if (!header.isCheckSumOK()) {
            throw new IOException("the header of '" + header.getName() + "' has a wrong checksum");
        }
        // The library turns what it cannot decode into question marks.
        if (sawOtherEncoding && (header.getName() + header.getLinkName()).matches("(?s).*[?\\uFFFD].*")) {
            throw Failure.FAILED.because(
                    "the name '" + header.getName() + "' in the tar data is not UTF-8",
                    "name its encoding, as in -t tar:charset=ISO-8859-1");
        }
        return new Archive.Entry(
                header.getName(),
                kind(header),
                header.getRealSize(),
                header.getMode() & 07777,
                header.getLastModifiedTime().toInstant(),
                header.getLongUserId(),
                header.getLongGroupId(),
                header.getLinkName());
    }

    private static Archive.Kind kind(TarArchiveEntry header) {
        if (header.isDirectory()) {
            return Archive.Kind.FOLDER;
        } else if (header.isSymbolicLink()) {
            return Archive.Kind.SYMBOLIC_LINK;
        } else if (header.isLink()) {
            return Archive.Kind.HARD_LINK;
        }
        return "\00007S".indexOf(header.getLinkFlag()) >= 0 ? Archive.Kind.FILE : Archive.Kind.OTHER;
    }

    @Override
    public InputStream content() {
        return this;
    }
}

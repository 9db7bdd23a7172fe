package anet.transform.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.ForwardingInput;
import anet.base.Streams;
import anet.base.file.Spool;
import anet.module.Archive;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.Charset;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.archivers.zip.ZipMethod;
import org.jspecify.annotations.Nullable;

/**
 * Reads a zip archive with Commons Compress, and checks each entry's size and checksum, which the library does not. Modes
 * and links are only in the directory at the archive's end, so the archive is spooled to a file first.
 */
final class ZipReader implements Archive.Reader {
    private static final int MAX_LINK_BYTES = 4096;
    private static final int END_BYTES = 22;
    private static final int END64_BYTES = 56;

    /** Both end records, and the longest comment. */
    private static final int MAX_END_BYTES = 66 << 10;

    private final Spool spool = Spool.seekable();
    private final Charset charset;
    private final ZipFile zip;
    private final Iterator<ZipArchiveEntry> entries;
    private InputStream content = InputStream.nullInputStream();

    /** @param charset of the names that are not UTF-8 */
    ZipReader(InputStream in, Charset charset) throws IOException {
        this.charset = charset;
        long declared;
        try {
            if (Streams.copy(in, spool) == 0) {
                throw new EOFException();
            }
            declared = declaredEntries(spool.channel());
            this.zip = ZipFile.builder()
                    .setSeekableByteChannel(spool.channel())
                    .setCharset(ISO_8859_1)
                    .get();
        } catch (IOException e) {
            spool.discard();
            // The library's word for an archive without its directory.
            throw e.getCause() instanceof ZipException ? new EOFException() : e;
        }
        List<ZipArchiveEntry> all = Collections.list(zip.getEntriesInPhysicalOrder());
        this.entries = all.iterator();
        // The library takes a damaged entry of the directory for its end. Old programs let the count wrap round.
        if ((short) all.size() != (short) declared) {
            spool.discard();
            throw new IOException("its directory has " + all.size() + " entries of " + declared);
        }
    }

    /** The number of entries that the record at the archive's end gives. */
    private static long declaredEntries(SeekableByteChannel archive) throws IOException {
        archive.position(Math.max(0, archive.size() - MAX_END_BYTES));
        byte[] tail = Channels.newInputStream(archive).readAllBytes();
        ByteBuffer fields = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN);
        String text = new String(tail, ISO_8859_1);
        int end = text.lastIndexOf("PK\005\006", tail.length - END_BYTES);
        if (end < 0) {
            throw new EOFException();
        }
        int count = Short.toUnsignedInt(fields.getShort(end + 10));
        int end64 = text.lastIndexOf("PK\006\006", end - END64_BYTES);
        return count == 0xFFFF && end64 >= 0 ? fields.getLong(end64 + 32) : count;
    }

    @Override
    public Archive.@Nullable Entry next() throws IOException {
        content.close();
        if (!entries.hasNext()) {
            zip.close();
            spool.discard();
            return null;
        }
        ZipArchiveEntry header = entries.next();
        String name = header.getNameSource() == ZipArchiveEntry.NameSource.UNICODE_EXTRA_FIELD
                ? header.getName()
                : decode(header.getRawName());
        name = header.getPlatform() == ZipArchiveEntry.PLATFORM_FAT ? name.replace('\\', '/') : name;
        content = checked(header, name);
        Archive.Kind kind = name.endsWith("/")
                ? Archive.Kind.FOLDER
                : header.isUnixSymlink() ? Archive.Kind.SYMBOLIC_LINK : Archive.Kind.FILE;
        if (kind == Archive.Kind.SYMBOLIC_LINK && header.getSize() > MAX_LINK_BYTES) {
            throw new IOException("the link '" + name + "' is too long");
        }
        return new Archive.Entry(
                name,
                kind,
                header.getSize(),
                header.getUnixMode() == 0 ? -1 : header.getUnixMode() & 07777,
                header.getLastModifiedTime() == null
                        ? null
                        : header.getLastModifiedTime().toInstant(),
                -1,
                -1,
                kind == Archive.Kind.SYMBOLIC_LINK ? decode(content.readAllBytes()) : "");
    }

    /** Many programs write UTF-8 without saying so. */
    private String decode(byte[] name) throws AnetException {
        return EntryNames.decode(name, UTF_8)
                .or(() -> EntryNames.decode(name, charset))
                .orElseThrow(() -> EntryNames.undecodable(name, charset, "zip"));
    }

    private InputStream checked(ZipArchiveEntry header, String name) throws IOException {
        if (header.getGeneralPurposeBit().usesEncryption()) {
            throw Failure.FAILED.because("'" + name + "' is encrypted, and zip's encryption is not supported");
        } else if (!zip.canReadEntryData(header) || header.getMethod() == ZipMethod.XZ.getCode()) {
            // The library would give an xz entry any memory that it asks for.
            throw Failure.FAILED.because("'" + name + "' is compressed with zip's method " + header.getMethod()
                    + ", which is not supported");
        }
        CheckedInputStream summed = new CheckedInputStream(zip.getInputStream(header), new CRC32());
        return new ForwardingInput(summed) {
            private long left = header.getSize();

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = source.read(bytes, offset, length);
                left -= Math.max(0, count);
                if (left < 0 || (count < 0 && (left > 0 || summed.getChecksum().getValue() != header.getCrc()))) {
                    throw new IOException("'" + name + "' has a wrong size or checksum");
                }
                return count;
            }
        };
    }

    @Override
    public InputStream content() {
        return content;
    }
}

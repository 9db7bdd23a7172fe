package anet.transform.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.BlockOutput;
import anet.base.Streams;
import anet.module.TransformSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.tar.TarUtils;

/**
 * The {@code tar} format. It writes POSIX tar, with pax headers where ustar cannot hold a name or a number, and also
 * reads GNU and v7 archives.
 */
public final class Tar extends ArchiveFormat {
    static final int RECORD_BYTES = 512;

    public Tar() {
        super(
                "TAR_",
                "tar",
                "Holds a folder: modes, times, links, empty folders. The same folder gives the same bytes.",
                Set.of(Trait.MAGIC),
                Map.of(
                        "name",
                        NAME,
                        "anonymous",
                        "write owner and group as 0",
                        "charset",
                        "the encoding of an old archive's file names (UTF-8)",
                        "lenient",
                        "read an archive that lacks its end mark, or goes on after it"));
    }

    /** Recognises tar by the first header's checksum, as v7 has no magic; an empty archive is zeros only. */
    @Override
    public boolean recognises(Format format, byte[] head) {
        return head.length >= RECORD_BYTES && (Arrays.equals(head, new byte[head.length]) || isHeader(head));
    }

    static boolean isHeader(byte[] bytes) {
        try {
            return bytes.length >= RECORD_BYTES && TarUtils.verifyCheckSum(Arrays.copyOf(bytes, RECORD_BYTES));
        } catch (IllegalArgumentException notOctal) {
            return false;
        }
    }

    @Override
    public Reader newReader(TransformSettings settings, InputStream in) throws IOException {
        return new TarReader(in, EntryNames.charset(settings, "UTF-8"), settings.flag("lenient"));
    }

    @Override
    public Writer newWriter(TransformSettings settings, OutputStream out) throws AnetException {
        boolean anonymous = settings.flag("anonymous");
        // The library writes and flushes each record by itself.
        TarArchiveOutputStream tar = new TarArchiveOutputStream(
                new BlockOutput(Streams.BUFFER_BYTES) {
                    @Override
                    protected void consume(byte[] bytes, int length, boolean last) throws IOException {
                        out.write(bytes, 0, length);
                        if (last) {
                            out.close();
                        }
                    }
                },
                UTF_8.name());
        tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
        tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_POSIX);
        tar.setAddPaxHeadersForNonAsciiNames(true);
        return new Writer() {
            @Override
            public void add(Entry entry, InputStream content) throws IOException {
                tar.putArchiveEntry(header(entry, anonymous));
                if (entry.size() > 0) {
                    Streams.copy(content, tar);
                }
                tar.closeArchiveEntry();
            }

            @Override
            public boolean keepsHardLinks() {
                return true;
            }

            @Override
            public void finish() throws IOException {
                tar.close();
            }
        };
    }

    /** Builds an entry's header. Nothing in the header depends on when, where or by whom the archive is made. */
    private static TarArchiveEntry header(Entry entry, boolean anonymous) {
        TarArchiveEntry header =
                switch (entry.kind()) {
                    case FOLDER -> new TarArchiveEntry(entry.path() + "/", TarConstants.LF_DIR);
                    case SYMBOLIC_LINK -> new TarArchiveEntry(entry.path(), TarConstants.LF_SYMLINK);
                    case HARD_LINK -> new TarArchiveEntry(entry.path(), TarConstants.LF_LINK);
                    default -> new TarArchiveEntry(entry.path(), TarConstants.LF_NORMAL);
                };
        header.setLinkName(entry.link());
        header.setSize(entry.size());
        header.setMode(entry.mode() < 0 ? 0644 : entry.mode());
        header.setLastModifiedTime(
                FileTime.from(entry.modified() == null ? 0 : entry.modified().getEpochSecond(), TimeUnit.SECONDS));
        header.setUserId(anonymous ? 0 : Math.max(0, entry.owner()));
        header.setGroupId(anonymous ? 0 : Math.max(0, entry.group()));
        header.setUserName("");
        return header;
    }
}

package anet.transform.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Streams;
import anet.module.TransformSettings;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;

/** The {@code zip} format. It writes deflated entries with UTF-8 names and Unix modes, and Zip64 where that is needed. */
public final class Zip extends ArchiveFormat {
    public Zip() {
        super(
                "ZIP_",
                "zip",
                "Holds a folder, and compresses each file: modes, times, symbolic links, empty folders.",
                Set.of(Trait.MAGIC),
                Map.of(
                        "name", NAME,
                        "level", "0 to 9 (6)",
                        "charset", "the encoding of file names that are not UTF-8 (IBM437)"));
    }

    /** By the start of its first entry, or of the end of an empty archive. */
    @Override
    public boolean recognises(Format format, byte[] head) {
        return Streams.startsWith(head, "PK\003\004") || Streams.startsWith(head, "PK\005\006");
    }

    @Override
    public Reader newReader(TransformSettings settings, InputStream in) throws IOException {
        return new ZipReader(in, EntryNames.charset(settings, "IBM437"));
    }

    @Override
    public Writer newWriter(TransformSettings settings, OutputStream out) throws AnetException {
        ZipArchiveOutputStream zip = new ZipArchiveOutputStream(new BufferedOutputStream(out, Streams.BUFFER_BYTES));
        zip.setLevel(settings.number("level", 6, 0, 9));
        return new Writer() {
            @Override
            public void add(Entry entry, InputStream content) throws IOException {
                boolean isLink = entry.kind() == Kind.SYMBOLIC_LINK;
                byte[] link = entry.link().getBytes(UTF_8);
                ZipArchiveEntry header = new ZipArchiveEntry(entry.path() + (entry.kind() == Kind.FOLDER ? "/" : ""));
                int type = isLink ? UnixStat.LINK_FLAG : header.isDirectory() ? UnixStat.DIR_FLAG : UnixStat.FILE_FLAG;
                header.setUnixMode(type | (entry.mode() < 0 ? 0644 : entry.mode()));
                header.setSize(isLink ? link.length : entry.size());
                header.setLastModifiedTime(FileTime.from(
                        entry.modified() == null ? 0 : entry.modified().getEpochSecond(), TimeUnit.SECONDS));
                zip.putArchiveEntry(header);
                Streams.copy(isLink ? new ByteArrayInputStream(link) : content, zip);
                zip.closeArchiveEntry();
            }

            @Override
            public void finish() throws IOException {
                zip.close();
            }
        };
    }
}

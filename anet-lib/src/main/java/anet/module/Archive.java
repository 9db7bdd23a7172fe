package anet.module;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the entries of a format that holds files, such as tar. A {@link DataTransform} provides it through
 * {@link DataTransform#archive}.
 */
public interface Archive {
    Writer newWriter(TransformSettings settings, OutputStream out) throws IOException;

    Reader newReader(TransformSettings settings, InputStream in) throws IOException;

    interface Writer {
        /**
         * Adds one entry to the archive.
         *
         * @param content exactly the entry's size for a file, else empty
         */
        void add(Entry entry, InputStream content) throws IOException;

        /** Whether the format can store hard links. If not, each name of a file is added as a separate file. */
        default boolean keepsHardLinks() {
            return false;
        }

        /** Ends the archive, and closes the stream below it. */
        void finish() throws IOException;
    }

    interface Reader {
        /** Returns the next entry, or null once the archive has been checked to its end. */
        @Nullable
        Entry next() throws IOException;

        /** The content of the latest entry. The stream need not be read to its end, nor closed. */
        InputStream content();

        /** Whether the latest entry is a file with holes, whose runs of zeros should take no room on the disk. */
        default boolean isSparse() {
            return false;
        }
    }

    enum Kind {
        FILE,
        /** A file that belongs to the entry before it, such as a resource fork. */
        SIDE_FILE,
        FOLDER,
        SYMBOLIC_LINK,
        HARD_LINK,
        /** A device or a pipe, which is never created on extraction. */
        OTHER
    }

    /**
     * The metadata of one file, folder or link in an archive. A number that the format does not store is -1.
     *
     * @param path with {@code /} between its parts; from a reader, not to be trusted
     * @param mode the permission bits
     * @param modified null if not known
     * @param link where a link leads, else empty
     */
    record Entry(
            String path,
            Kind kind,
            long size,
            int mode,
            @Nullable Instant modified,
            long owner,
            long group,
            String link) {
        /** A file of which nothing is known but its name and perhaps its size. */
        public static Entry file(String path, long size) {
            return new Entry(path, Kind.FILE, size, -1, null, -1, -1, "");
        }
    }
}

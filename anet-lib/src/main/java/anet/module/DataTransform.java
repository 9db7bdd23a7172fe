package anet.module;

import anet.packet.FormatTag;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A module that encodes and decodes data in one or more formats, such as compression, encryption or an archive. Both
 * directions stream, in bounded memory. Instances hold no state, and any thread may call them.
 */
public interface DataTransform extends AnetModule {
    /** The most leading bytes that are used to recognise the format of data. */
    int HEAD_BYTES = 16 << 10;

    List<Format> formats();

    /**
     * Returns a stream that encodes into {@code out}. Closing that stream finishes the format and closes {@code out}.
     */
    OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException;

    /**
     * Returns a stream that decodes {@code in}. Damaged or truncated data must make a read throw. Closing the returned
     * stream frees its resources.
     */
    InputStream decode(Format format, TransformSettings settings, InputStream in) throws IOException;

    /** Whether data that starts with {@code head} looks like the format. */
    default boolean recognises(Format format, byte[] head) {
        return false;
    }

    /** Returns the archive interface of a format that holds files, and empty for any other format. */
    default Optional<Archive> archive(Format format) {
        return Optional.empty();
    }

    enum Trait {
        /** The encoded data is text, so a byte-order mark or UTF-16 is undone before it is decoded. */
        TEXT,
        /**
         * The encoded data always has a start that {@link #recognises} accepts, and data without that start is refused.
         */
        MAGIC,
        /** The format encrypts, with the keys in the settings. */
        ENCRYPTS
    }

    /**
     * Describes one format. Both the tag and the name are unique among all modules.
     *
     * @param settings each setting's name and meaning; no other is passed to the module
     */
    record Format(FormatTag tag, String name, String summary, Set<Trait> traits, Map<String, String> settings) {}
}

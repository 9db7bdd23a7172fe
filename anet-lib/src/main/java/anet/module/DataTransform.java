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
 * Functions with an inverse, each known by a format. They stream, in bounded memory. Instances hold no state, and any
 * thread may call them.
 */
public interface DataTransform extends AnetModule {
    /** How many of its first bytes data is recognised by, at most. */
    int HEAD_BYTES = 16 << 10;

    List<Format> formats();

    /** Closing the returned stream finishes the format and closes {@code out}. */
    OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException;

    /** Damaged or cut-short data must make a read throw. Closing the returned stream frees what it holds. */
    InputStream decode(Format format, TransformSettings settings, InputStream in) throws IOException;

    /** Whether data that starts with {@code head} looks like the format. */
    default boolean recognises(Format format, byte[] head) {
        return false;
    }

    /** Present for a format that holds files. */
    default Optional<Archive> archive(Format format) {
        return Optional.empty();
    }

    enum Trait {
        /** Its data is text, so a byte-order mark or UTF-16 is undone before it is decoded. */
        TEXT,
        /** Its data always starts so that {@link #recognises} knows it, and anything else is refused. */
        MAGIC,
        /** It uses the keys in the settings. */
        ENCRYPTS
    }

    /**
     * Both the tag and the name are unique among all modules.
     *
     * @param settings each setting's name and meaning; no other is passed to the module
     */
    record Format(FormatTag tag, String name, String summary, Set<Trait> traits, Map<String, String> settings) {}
}

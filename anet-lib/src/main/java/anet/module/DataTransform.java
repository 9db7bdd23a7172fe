package anet.module;

import anet.packet.FormatTag;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;

/** Functions with an inverse, each known by a format. Instances hold no state, and any thread may call them. */
public interface DataTransform extends AnetModule {
    List<Format> formats();

    /** Closing the returned stream finishes the format and closes {@code out}. */
    OutputStream encode(Format format, Map<String, String> settings, OutputStream out) throws IOException;

    InputStream decode(Format format, Map<String, String> settings, InputStream in) throws IOException;

    /** Both the tag and the name are unique among all modules. */
    record Format(FormatTag tag, String name) {}
}

package anet.transform;

import anet.module.DataTransform;
import anet.packet.FormatTag;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The base class for a {@link DataTransform} module that has exactly one format. The module has the same name as its
 * format.
 */
public abstract class SingleFormat implements DataTransform {
    public static final int CORES = Runtime.getRuntime().availableProcessors();

    private final Format format;

    protected SingleFormat(String tag, String name, String summary, Set<Trait> traits, Map<String, String> settings) {
        format = new Format(FormatTag.of(tag), name, summary, traits, new TreeMap<>(settings));
    }

    @Override
    public final String name() {
        return format.name();
    }

    @Override
    public final String summary() {
        return format.summary();
    }

    @Override
    public final List<Format> formats() {
        return List.of(format);
    }

    /** Describes one byte of damaged text, for an error message. */
    public static String show(int value) {
        return value > ' ' && value < 0x7F
                ? "'" + (char) value + "'"
                : "byte 0x" + HexFormat.of().toHexDigits((byte) value);
    }
}

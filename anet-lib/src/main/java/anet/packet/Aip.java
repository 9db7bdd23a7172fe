package anet.packet;

/**
 * An internal packet: the parsed form of an {@link Aep}, from which a module builds one and which a filter reads. The
 * arrays are shared, not copied, and nobody may change them.
 *
 * @param fields the header's bytes after its fixed part: those that the type defines, then any from a later version
 */
public record Aip(int type, int service, FormatTag format, byte[] fields, byte[] data) {
    private static final byte[] NO_FIELDS = {};

    public Aip {
        if (type >>> 8 != 0 || service >>> 16 != 0 || fields.length > 0xFFFF - Aep.FIXED_HEADER_BYTES) {
            throw new IllegalArgumentException("a packet's type, service or header is out of range");
        }
    }

    /** Untransformed data with no further header fields. */
    public static Aip of(int type, int service, byte[] data) {
        return new Aip(type, service, FormatTag.NULL, NO_FIELDS, data);
    }

    public int headerSize() {
        return Aep.FIXED_HEADER_BYTES + fields.length;
    }

    public int totalSize() {
        return headerSize() + data.length;
    }
}

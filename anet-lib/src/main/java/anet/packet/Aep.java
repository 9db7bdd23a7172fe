package anet.packet;

import java.util.Arrays;

/**
 * An external packet (AEP): a packet's bytes as they go on the wire, encoded once for all links. Unlike the parsed
 * form, {@link Aip}, it has a time to live.
 *
 * <pre>u32 total size, u16 header size, u8 type, u16 time to live, u16 service, u32 format tag, fields, data</pre>
 */
public final class Aep {
    public static final int FIXED_HEADER_BYTES = 15;
    public static final int MAX_BYTES = (1 << 20) + (64 << 10);
    public static final int MAX_TTL = 0xFFFF;

    private static final int HEADER_SIZE_AT = 4;
    private static final int TYPE_AT = 6;
    private static final int TTL_AT = 7;
    private static final int SERVICE_AT = 9;
    private static final int FORMAT_AT = 11;

    private final byte[] bytes;

    private Aep(byte[] bytes) {
        this.bytes = bytes;
    }

    /** @param ttl how many more links the packet may cross after the next one */
    public static Aep of(Aip packet, int ttl) {
        ByteWriter out = begin(
                packet.type(), packet.service(), packet.format(), ttl, packet.fields().length, packet.data().length);
        return new Aep(out.raw(packet.fields()).raw(packet.data()).toBytes());
    }

    /**
     * Returns a writer that holds the fixed header, with room for exactly the fields and the data. The caller writes
     * both, and passes the bytes to {@link #parse}.
     */
    public static ByteWriter begin(int type, int service, FormatTag format, int ttl, int fieldBytes, int dataBytes) {
        int size = FIXED_HEADER_BYTES + fieldBytes + dataBytes;
        if (size > MAX_BYTES || ttl < 0 || ttl > MAX_TTL) {
            throw new IllegalArgumentException("a packet's size or time to live is out of range");
        }
        return new ByteWriter(size)
                .i32(size)
                .u16(FIXED_HEADER_BYTES + fieldBytes)
                .u8(type)
                .u16(ttl)
                .u16(service)
                .i32(format.value());
    }

    /** A message for the module at the other end of one link. */
    public static Aep control(int type, ByteWriter message) {
        return of(Aip.of(type, Services.CONTROL, message.toBytes()), 0);
    }

    /** Checks received bytes and keeps them. */
    public static Aep parse(byte[] bytes) {
        int size = checkSize(new ByteReader(bytes).i32());
        if (size != bytes.length) {
            throw new MalformedException("a packet of " + bytes.length + " bytes claims " + size);
        }
        Aep packet = new Aep(bytes);
        if (packet.headerSize() < FIXED_HEADER_BYTES || packet.headerSize() > size) {
            throw new MalformedException("a packet of " + size + " bytes claims a header of " + packet.headerSize());
        }
        return packet;
    }

    /** Returns a packet's first four bytes as its size, and throws if that size is outside the limits. */
    public static int checkSize(int claimed) {
        if (claimed < FIXED_HEADER_BYTES || claimed > MAX_BYTES) {
            throw new MalformedException("a packet claims " + Integer.toUnsignedString(claimed)
                    + " bytes, outside the limits of " + FIXED_HEADER_BYTES + " to " + MAX_BYTES);
        }
        return claimed;
    }

    /** The same packet, unknown header fields included, with another time to live. */
    public Aep withTtl(int ttl) {
        byte[] copy = bytes.clone();
        copy[TTL_AT] = (byte) (ttl >>> 8);
        copy[TTL_AT + 1] = (byte) ttl;
        return new Aep(copy);
    }

    public FormatTag format() {
        return new FormatTag(u16(FORMAT_AT) << 16 | u16(FORMAT_AT + 2));
    }

    public Aip toAip() {
        return new Aip(
                type(),
                service(),
                format(),
                Arrays.copyOfRange(bytes, FIXED_HEADER_BYTES, headerSize()),
                data().rest());
    }

    /** A reader at the first header field after the fixed ones; check {@link #headerSize} before reading. */
    public ByteReader fields() {
        return new ByteReader(bytes, FIXED_HEADER_BYTES);
    }

    public ByteReader data() {
        return new ByteReader(bytes, headerSize());
    }

    public int type() {
        return bytes[TYPE_AT] & 0xFF;
    }

    public int ttl() {
        return u16(TTL_AT);
    }

    public int service() {
        return u16(SERVICE_AT);
    }

    public int headerSize() {
        return u16(HEADER_SIZE_AT);
    }

    public int size() {
        return bytes.length;
    }

    /** The wire form itself, which must not be changed. */
    public byte[] bytes() {
        return bytes;
    }

    private int u16(int at) {
        return ((bytes[at] & 0xFF) << 8) | (bytes[at + 1] & 0xFF);
    }
}

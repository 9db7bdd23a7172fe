package anet.core.staticdata.store;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.util.Arrays;

/**
 * A range of {@link Item} keys, from {@code from} inclusive to {@code to} exclusive; set reconciliation compares
 * records range by range. A bound is an item's key or any prefix of such a key.
 */
public record Range(byte[] from, byte[] to) {
    /** Versions are positive, so no key starts with 0xFF. */
    public static final Range ALL = new Range(new byte[0], new byte[] {(byte) 0xFF});

    /** The shortest bound that is above {@code below} and not above {@code above}. */
    static byte[] separator(byte[] below, byte[] above) {
        return Arrays.copyOf(above, Arrays.mismatch(below, above) + 1);
    }

    /** Each bound is written as the length of the prefix that it shares with the previous bound, then the rest. */
    public ByteWriter write(ByteWriter out, byte[] previous) {
        return writeBound(writeBound(out, previous, from), from, to);
    }

    public static Range read(ByteReader in, byte[] previous) {
        byte[] from = readBound(in, previous);
        byte[] to = readBound(in, from);
        if (Arrays.compareUnsigned(from, to) >= 0) {
            throw new MalformedException("a range is empty");
        }
        return new Range(from, to);
    }

    private static ByteWriter writeBound(ByteWriter out, byte[] previous, byte[] bound) {
        int mismatch = Arrays.mismatch(previous, bound);
        int shared = mismatch < 0 ? bound.length : mismatch;
        return out.varint(shared).bytes(Arrays.copyOfRange(bound, shared, bound.length));
    }

    private static byte[] readBound(ByteReader in, byte[] previous) {
        int shared = in.count(previous.length);
        return new ByteWriter()
                .raw(previous, 0, shared)
                .raw(in.bytes(Item.BYTES - shared))
                .toBytes();
    }
}

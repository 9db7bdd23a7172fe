package anet.core.staticdata.store;

import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.Arrays;

/**
 * An incrementally updated digest of a set of items: their number, and the sum of their record ids modulo 2^256. Its
 * hash is the fingerprint that set reconciliation compares.
 */
public final class RangeDigest {
    public static final int FINGERPRINT_BYTES = 16;

    private final byte[] sum = new byte[Sha256.BYTES];
    private long count;

    static RangeDigest read(byte[] stored) {
        RangeDigest digest = new RangeDigest();
        digest.count = new ByteReader(stored).i64();
        digest.combine(stored, 1);
        return digest;
    }

    byte[] toBytes() {
        return new ByteWriter(Long.BYTES + sum.length).i64(count).raw(sum).toBytes();
    }

    public long count() {
        return count;
    }

    /** @param key any bytes that end with a record id */
    void add(byte[] key) {
        count++;
        combine(key, 1);
    }

    void remove(byte[] key) {
        count--;
        combine(key, -1);
    }

    void add(RangeDigest other) {
        count += other.count;
        combine(other.sum, 1);
    }

    public byte[] fingerprint() {
        return Arrays.copyOf(Sha256.of(toBytes()), FINGERPRINT_BYTES);
    }

    private void combine(byte[] source, int sign) {
        int offset = source.length - sum.length;
        int carry = 0;
        for (int index = sum.length - 1; index >= 0; index--) {
            carry += (sum[index] & 0xFF) + sign * (source[offset + index] & 0xFF);
            sum[index] = (byte) carry;
            carry >>= 8;
        }
    }
}

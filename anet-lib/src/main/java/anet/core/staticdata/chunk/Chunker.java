package anet.core.staticdata.chunk;

import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.ChunkId;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cuts a value into chunks at boundaries that depend on its content, so that an insertion changes only the chunks
 * around it (FastCDC, Xia et al. 2016), and hashes the whole value. One thread at a time may use it.
 */
public final class Chunker {
    private static final int MIN_BYTES = 16 << 10;
    static final int NORMAL_BYTES = 64 << 10;

    /** A cut is less likely before the normal size and more likely after it, which keeps sizes close to it. */
    private static final long EARLY_MASK = -1L << (64 - 18);

    private static final long LATE_MASK = -1L << (64 - 14);

    /** The rolling hash's table. Changing it would lose no data, but old and new values would stop sharing chunks. */
    private static final long[] GEAR = IntStream.range(0, 256)
            .mapToLong(value -> new ByteReader(Sha256.of(new byte[] {(byte) value})).i64())
            .toArray();

    private final MessageDigest whole = Sha256.newDigest();
    private long size;

    /** The start of the chunk that is not complete yet, and the rolling hash at its end. */
    private ByteWriter begun = new ByteWriter(0);

    private long rolling;

    /**
     * Takes the value's next bytes, and returns the contents of the chunks that they complete. All but the first are
     * parts of the given array, which must not change afterwards.
     */
    public List<ByteBuffer> cut(byte[] bytes, boolean last) {
        whole.update(bytes);
        size += bytes.length;
        return split(bytes, last);
    }

    /** Cuts a whole value, without hashing it. */
    static List<ByteBuffer> cutWhole(byte[] value) {
        return new Chunker().split(value, true);
    }

    private List<ByteBuffer> split(byte[] bytes, boolean last) {
        List<ByteBuffer> contents = new ArrayList<>();
        int from = 0;
        for (int end = findEnd(bytes, from); end >= 0; end = findEnd(bytes, from)) {
            contents.add(complete(bytes, from, end));
            from = end;
        }
        if (!last) {
            begun.raw(bytes, from, bytes.length - from);
        } else if (begun.size() > 0 || from < bytes.length) {
            contents.add(complete(bytes, from, bytes.length));
        }
        return contents;
    }

    private ByteBuffer complete(byte[] bytes, int from, int end) {
        rolling = 0;
        if (begun.size() == 0) {
            return ByteBuffer.wrap(bytes, from, end - from);
        }
        ByteBuffer joined = begun.raw(bytes, from, end - from).since(0);
        begun = new ByteWriter(0);
        return joined;
    }

    /** Where the chunk ends that goes on at {@code from}, or -1 if that is beyond the array. */
    private int findEnd(byte[] bytes, int from) {
        int start = from - begun.size();
        int limit = start + ChunkId.MAX_DATA_BYTES;
        int end = search(bytes, Math.max(from, start + MIN_BYTES), start + NORMAL_BYTES, EARLY_MASK);
        end = end >= 0 ? end : search(bytes, Math.max(from, start + NORMAL_BYTES), limit, LATE_MASK);
        return end < 0 && limit <= bytes.length ? limit : end;
    }

    private int search(byte[] bytes, int from, int to, long mask) {
        long hash = rolling;
        for (int at = from, end = Math.min(to, bytes.length); at < end; at++) {
            hash = (hash << 1) + GEAR[bytes[at] & 0xFF];
            if ((hash & mask) == 0) {
                return at + 1;
            }
        }
        rolling = hash;
        return -1;
    }

    public long size() {
        return size;
    }

    /** The whole value's hash; call it once, after the last bytes. */
    public String sha256() {
        return HexFormat.of().formatHex(whole.digest());
    }
}

package anet.record;

import anet.crypto.Sha256;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Identifies a chunk, which is a piece of a large value, by the hash of its content. A data chunk holds bytes of the
 * value; an index chunk lists data chunks.
 */
public final class ChunkId implements Comparable<ChunkId> {
    public static final int MAX_DATA_BYTES = 256 << 10;
    public static final int MAX_INDEX_ENTRIES = 1024;

    private static final int ENTRY_BYTES = Sha256.BYTES + Integer.BYTES;

    public static final int KEY_BYTES = 1 + ENTRY_BYTES;
    public static final int MAX_INDEX_BYTES = MAX_INDEX_ENTRIES * ENTRY_BYTES;

    private final byte[] key;

    /** @param key {@code flag index, 32 bytes hash, u32 size} */
    public ChunkId(byte[] key) {
        this.key = key;
    }

    /** @throws MalformedException if the bytes cannot be such a chunk */
    public static ChunkId of(boolean index, ByteBuffer content) {
        int size = content.remaining();
        if (size == 0 || size > (index ? MAX_INDEX_BYTES : MAX_DATA_BYTES)) {
            throw new MalformedException("a chunk has " + size + " bytes");
        }
        if (index) {
            size = parseList(content, false).stream().mapToInt(ChunkId::size).sum();
        }
        return new ChunkId(new ByteWriter(KEY_BYTES)
                .flag(index)
                .raw(Sha256.of(content))
                .i32(size)
                .toBytes());
    }

    /** Reads an index chunk, or with {@code indexes} a record's body: {@code 32 bytes hash, u32 size}, repeated. */
    public static List<ChunkId> parseList(ByteBuffer list, boolean indexes) {
        if (list.remaining() % ENTRY_BYTES != 0) {
            throw new MalformedException("a list of chunks has " + list.remaining() + " bytes");
        }
        List<ChunkId> ids = new ArrayList<>(list.remaining() / ENTRY_BYTES);
        for (int at = list.position(); at < list.limit(); at += ENTRY_BYTES) {
            byte[] key = new byte[KEY_BYTES];
            key[0] = (byte) (indexes ? 1 : 0);
            list.get(at, key, 1, ENTRY_BYTES);
            ChunkId id = new ChunkId(key);
            if (id.size() <= 0 || id.size() > (indexes ? MAX_INDEX_ENTRIES : 1) * MAX_DATA_BYTES) {
                throw new MalformedException("a chunk is listed with " + id.size() + " bytes");
            }
            ids.add(id);
        }
        return ids;
    }

    public static byte[] writeList(List<ChunkId> ids) {
        ByteWriter out = new ByteWriter(ids.size() * ENTRY_BYTES);
        ids.forEach(id -> out.raw(id.key, 1, ENTRY_BYTES));
        return out.toBytes();
    }

    public boolean index() {
        return key[0] != 0;
    }

    /** How many bytes of the value the chunk holds or, for an index chunk, covers. */
    public int size() {
        return intAt(1 + Sha256.BYTES);
    }

    public byte[] sha256() {
        return Arrays.copyOfRange(key, 1, 1 + Sha256.BYTES);
    }

    /** Whether the hash ends with a zero byte, as one in 256 does. */
    public boolean endsWithZero() {
        return key[Sha256.BYTES] == 0;
    }

    /** The caller must not modify the array. */
    public byte[] key() {
        return key;
    }

    /** Whether {@code content} has the hash and size that this id states. */
    public boolean names(ByteBuffer content) {
        try {
            return equals(of(index(), content));
        } catch (MalformedException noChunk) {
            return false;
        }
    }

    private int intAt(int at) {
        return key[at] << 24 | (key[at + 1] & 0xFF) << 16 | (key[at + 2] & 0xFF) << 8 | (key[at + 3] & 0xFF);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ChunkId that && Arrays.equals(key, that.key);
    }

    /** Taken from the hash. Ids crafted to collide still cost a hash map little, since they are comparable. */
    @Override
    public int hashCode() {
        return intAt(1);
    }

    @Override
    public int compareTo(ChunkId other) {
        return Arrays.compareUnsigned(key, other.key);
    }
}

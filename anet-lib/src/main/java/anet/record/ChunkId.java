package anet.record;

import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * Identifies a chunk, which is a piece of a large value, by the hash of its content. A data chunk holds bytes of the
 * value; an index chunk lists data chunks.
 *
 * @param size how many bytes of the value the chunk holds or, for an index chunk, covers
 */
public record ChunkId(boolean index, String sha256, int size) {
    public static final int MAX_DATA_BYTES = 256 << 10;
    public static final int MAX_INDEX_ENTRIES = 1024;
    private static final int ENTRY_BYTES = Sha256.BYTES + Integer.BYTES;

    /** @throws MalformedException if the bytes cannot be such a chunk */
    public static ChunkId of(boolean index, byte[] content) {
        long size = content.length;
        if (size == 0 || size > (index ? MAX_INDEX_ENTRIES * ENTRY_BYTES : MAX_DATA_BYTES)) {
            throw new MalformedException("a chunk has " + size + " bytes");
        }
        if (index) {
            size = parseList(content, false).stream().mapToLong(ChunkId::size).sum();
        }
        return new ChunkId(index, HexFormat.of().formatHex(Sha256.of(content)), (int) size);
    }

    /** Reads an index chunk, or with {@code indexes} a record's body: {@code 32 bytes hash, u32 size}, repeated. */
    public static List<ChunkId> parseList(byte[] list, boolean indexes) {
        List<ChunkId> ids = new ArrayList<>();
        for (ByteReader in = new ByteReader(list); in.remaining() > 0; ) {
            ChunkId id = read(in, indexes);
            if (id.size <= 0 || id.size > (indexes ? MAX_INDEX_ENTRIES : 1) * MAX_DATA_BYTES) {
                throw new MalformedException("a chunk is listed with " + id.size + " bytes");
            }
            ids.add(id);
        }
        return ids;
    }

    public static byte[] writeList(List<ChunkId> ids) {
        ByteWriter out = new ByteWriter(ids.size() * ENTRY_BYTES);
        ids.forEach(id -> id.write(out));
        return out.toBytes();
    }

    public static ChunkId read(ByteReader in, boolean index) {
        return new ChunkId(index, HexFormat.of().formatHex(in.raw(Sha256.BYTES)), in.i32());
    }

    public ByteWriter write(ByteWriter out) {
        return out.raw(HexFormat.of().parseHex(sha256)).i32(size);
    }

    /** Whether {@code content} has the hash and size that this id states. */
    public boolean names(byte[] content) {
        try {
            return equals(of(index, content));
        } catch (MalformedException noChunk) {
            return false;
        }
    }
}

package anet.core.staticdata.chunk;

import anet.crypto.Sha256;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.util.HexFormat;
import java.util.List;

/**
 * What a record needs to know of its value: the size, the hash and the record's body. The body is the value itself if
 * it is small, and otherwise the list of its index chunks.
 */
public record ValueContent(long size, String sha256, byte[] body) {
    public static ValueContent inline(byte[] value) {
        return new ValueContent(value.length, HexFormat.of().formatHex(Sha256.of(value)), value);
    }

    /** For a value that is whole in memory. Its chunks, if it needs any, are added to {@code chunks}. */
    public static ValueContent of(byte[] value, List<Chunk> chunks) {
        if (value.length <= StaticRecord.MAX_INLINE_BYTES) {
            return inline(value);
        }
        IndexBuilder indexes = new IndexBuilder();
        List<Chunk> data = Chunk.ofData(Chunker.cutWhole(value));
        chunks.addAll(indexes.add(data, true));
        byte[] sha256 = data.size() == 1 ? data.get(0).id().sha256() : Sha256.of(value);
        return new ValueContent(value.length, HexFormat.of().formatHex(sha256), ChunkId.writeList(indexes.roots()));
    }
}

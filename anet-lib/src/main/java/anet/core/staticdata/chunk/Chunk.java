package anet.core.staticdata.chunk;

import anet.packet.ByteWriter;
import anet.record.ChunkId;
import anet.record.RecordInfo;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A chunk in memory. Its content is often a part of a larger array; nobody may change or consume it. */
public record Chunk(ChunkId id, ByteBuffer content) {
    public static Chunk of(boolean index, ByteBuffer content) {
        return new Chunk(ChunkId.of(index, content), content);
    }

    /** Hashes the contents of data chunks. */
    public static List<Chunk> ofData(List<ByteBuffer> contents) {
        return contents.stream().map(content -> of(false, content)).toList();
    }

    /** The index chunk that the value has if it is a single data chunk; null if it cannot be one. */
    public static @Nullable Chunk indexOfSingle(RecordInfo value) {
        return value.size() == 0 || value.size() > ChunkId.MAX_DATA_BYTES
                ? null
                : of(
                        true,
                        ByteBuffer.wrap(new ByteWriter()
                                .raw(HexFormat.of().parseHex(value.sha256()))
                                .i32((int) value.size())
                                .toBytes()));
    }

    /** The data chunks that an index chunk lists; none for a data chunk. */
    public List<ChunkId> children() {
        return id.index() ? ChunkId.parseList(content, false) : List.of();
    }
}

package anet.core.staticdata.chunk;

import anet.record.ChunkId;
import java.nio.ByteBuffer;
import java.util.List;

/** A chunk in memory. Its content is often a part of a larger array; nobody may change or consume it. */
public record Chunk(ChunkId id, ByteBuffer content) {
    public static Chunk of(boolean index, ByteBuffer content) {
        return new Chunk(ChunkId.of(index, content), content);
    }

    /** Hashes the contents of data chunks. */
    public static List<Chunk> ofData(List<ByteBuffer> contents) {
        return contents.stream().map(content -> of(false, content)).toList();
    }

    /** The data chunks that an index chunk lists; none for a data chunk. */
    public List<ChunkId> children() {
        return id.index() ? ChunkId.parseList(content, false) : List.of();
    }
}

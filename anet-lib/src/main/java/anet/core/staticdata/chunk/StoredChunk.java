package anet.core.staticdata.chunk;

import anet.record.ChunkId;

/** A data chunk's id, and where it lies. */
public record StoredChunk(ChunkId id, Location location) {
    public int end() {
        return location.offset() + id.size();
    }
}

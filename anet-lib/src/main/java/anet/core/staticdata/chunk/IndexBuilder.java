package anet.core.staticdata.chunk;

import anet.packet.ByteWriter;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Lists a value's data chunks in index chunks. Like the value, the list is cut at places that depend on its content.
 * One thread at a time may use it.
 */
public final class IndexBuilder {
    private static final int MIN_ENTRIES = 64;

    private final List<ChunkId> entries = new ArrayList<>();
    private final List<ChunkId> indexes = new ArrayList<>();

    /** Takes the next data chunks, and returns them with the index chunks that they complete, each after its data. */
    public List<Chunk> add(List<Chunk> dataChunks, boolean last) {
        List<Chunk> chunks = new ArrayList<>();
        for (Chunk chunk : dataChunks) {
            chunks.add(chunk);
            entries.add(chunk.id());
            if (entries.size() == ChunkId.MAX_INDEX_ENTRIES
                    || (entries.size() >= MIN_ENTRIES && chunk.id().endsWithZero())) {
                chunks.add(endIndex());
            }
        }
        if (last && !entries.isEmpty()) {
            chunks.add(endIndex());
        }
        return chunks;
    }

    private Chunk endIndex() {
        Chunk index = Chunk.of(true, ByteBuffer.wrap(ChunkId.writeList(entries)));
        entries.clear();
        indexes.add(index.id());
        return index;
    }

    /** The index chunks made so far, and the data chunks that no index chunk lists yet. */
    public List<ChunkId> roots() {
        return Stream.concat(indexes.stream(), entries.stream()).toList();
    }

    /**
     * Returns what the record needs; call it once, after the last chunks were added. A value that is small enough to be
     * inline is its own body, and its chunks are not needed.
     */
    public ValueContent content(Chunker chunker, List<Chunk> lastChunks) {
        byte[] body = chunker.size() > StaticRecord.MAX_INLINE_BYTES || lastChunks.isEmpty()
                ? ChunkId.writeList(indexes)
                : new ByteWriter().raw(lastChunks.get(0).content()).toBytes();
        return new ValueContent(chunker.size(), chunker.sha256(), body);
    }
}

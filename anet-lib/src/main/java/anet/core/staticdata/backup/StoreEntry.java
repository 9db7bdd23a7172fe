package anet.core.staticdata.backup;

import anet.core.staticdata.chunk.Chunk;
import anet.record.StaticRecord;
import java.nio.ByteBuffer;

/**
 * A chunk or a record, as one element of a stream into or out of the store, such as an export or an import. In such a
 * stream a record comes after all of its chunks.
 */
public sealed interface StoreEntry {
    /** The bytes, which nobody may change or consume. */
    ByteBuffer content();

    record ChunkEntry(Chunk chunk) implements StoreEntry {
        @Override
        public ByteBuffer content() {
            return chunk.content();
        }
    }

    record RecordEntry(StaticRecord record) implements StoreEntry {
        @Override
        public ByteBuffer content() {
            return ByteBuffer.wrap(record.bytes());
        }
    }
}

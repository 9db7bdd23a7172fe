package anet.core.staticdata.store;

import anet.record.ChunkId;
import anet.record.StaticRecord;

/**
 * A chunk or a record, as one element of a stream into or out of the store, such as an upload, an export or an import.
 * In such a stream a record comes after all of its chunks.
 */
public sealed interface StoreEntry {
    byte[] bytes();

    record Chunk(ChunkId id, byte[] bytes) implements StoreEntry {
        public static Chunk of(boolean index, byte[] bytes) {
            return new Chunk(ChunkId.of(index, bytes), bytes);
        }
    }

    record RecordEntry(StaticRecord record) implements StoreEntry {
        @Override
        public byte[] bytes() {
            return record.bytes();
        }
    }
}

package anet.core.staticdata;

import anet.record.ChunkId;
import anet.record.StaticRecord;

/** A chunk or a record on its way into or out of the store. A record comes after all of its chunks. */
sealed interface Piece {
    byte[] bytes();

    record Chunk(ChunkId id, byte[] bytes) implements Piece {
        static Chunk of(boolean index, byte[] bytes) {
            return new Chunk(ChunkId.of(index, bytes), bytes);
        }
    }

    record Whole(StaticRecord record) implements Piece {
        @Override
        public byte[] bytes() {
            return record.bytes();
        }
    }
}

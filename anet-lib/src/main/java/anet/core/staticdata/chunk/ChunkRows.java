package anet.core.staticdata.chunk;

import anet.module.Storage;
import anet.module.Table;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.record.ChunkId;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The table of {@link ChunkRow}s, behind a cache that lasts for one transaction, so that a row which changes several
 * times is written once. It keeps the table of garbage in step.
 */
final class ChunkRows {
    private static final int MAX_CACHED = 16_384;

    /** One scope's use of a chunk that has no references. */
    record Garbage(ChunkId id, String scope) {}

    @FunctionalInterface
    interface GarbageVisitor {
        /** Returns whether to go on. */
        boolean visit(Garbage garbage, long dueMillis);
    }

    private final Table rows;
    private final Table garbage;
    private final Map<ChunkId, ChunkRow> cache = new LinkedHashMap<>();

    ChunkRows(Storage.Tables tables) {
        rows = tables.get(ChunkStore.LOCATIONS);
        garbage = tables.get(ChunkStore.UNUSED);
    }

    /** The row may be changed until the next {@link #trim} or {@link #flush}. */
    ChunkRow get(ChunkId id) throws IOException {
        ChunkRow row = cache.get(id);
        if (row == null) {
            try {
                row = new ChunkRow(id, rows.get(id.key()));
            } catch (MalformedException e) {
                throw new Storage.DamagedException("the row of a chunk is malformed");
            }
            cache.put(id, row);
        }
        return row;
    }

    void removeUse(ChunkRow row, String scope) throws IOException {
        if (row.change(scope).listed) {
            garbage.delete(key(row.id, scope));
        }
        row.uses.remove(scope);
    }

    private static byte[] key(ChunkId id, String scope) {
        return new ByteWriter().raw(id.key()).text(scope).toBytes();
    }

    boolean hasGarbage() throws IOException {
        flush();
        return garbage.floorKey(new byte[] {2}) != null;
    }

    void scanGarbage(GarbageVisitor visitor) throws IOException {
        flush();
        garbage.scan(new byte[1], new byte[] {2}, (key, due) -> {
            ByteReader in = new ByteReader(key);
            return visitor.visit(
                    new Garbage(new ChunkId(in.raw(ChunkId.KEY_BYTES)), in.text()), new ByteReader(due).i64());
        });
    }

    /** Keeps the cache within its bound. */
    void trim() throws IOException {
        if (cache.size() > MAX_CACHED) {
            flush();
        }
    }

    void flush() throws IOException {
        for (ChunkRow row : cache.values()) {
            if (row.changed) {
                write(row);
            }
        }
        cache.clear();
    }

    private void write(ChunkRow row) throws IOException {
        for (Map.Entry<String, ChunkRow.Use> entry : row.uses.entrySet()) {
            ChunkRow.Use use = entry.getValue();
            if (use.references == 0 && use.dueMillis != null) {
                garbage.put(
                        key(row.id, entry.getKey()),
                        new ByteWriter(Long.BYTES).i64(use.dueMillis).toBytes());
            } else if (use.references > 0 && use.listed) {
                garbage.delete(key(row.id, entry.getKey()));
            }
        }
        if (row.uses.isEmpty()) {
            rows.delete(row.id.key());
        } else {
            rows.put(row.id.key(), row.toBytes());
        }
    }
}

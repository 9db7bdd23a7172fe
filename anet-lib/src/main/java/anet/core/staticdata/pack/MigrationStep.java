package anet.core.staticdata.pack;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.chunk.Location;
import anet.core.staticdata.store.ItemSet;
import anet.core.staticdata.store.StoreTransaction;
import anet.core.staticdata.store.TableKeys;
import anet.module.Table;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import anet.storage.Folder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;

/**
 * One transaction of the migration from store format 1, which kept data chunks in a table and counted references for all
 * clusters together. The steps go through the records, move each value's data chunks to packs, and count its references
 * again. Last they delete what is left of format 1, with the chunks that no record uses.
 */
final class MigrationStep {
    private static final byte[] CURSOR_KEY = "migration".getBytes(US_ASCII);
    private static final List<String> RECORD_TABLES = List.of(StoreTransaction.RECORDS, StoreTransaction.LOCAL);
    private static final byte[] ABOVE_ALL = {(byte) 0xFF};
    private static final int MAX_BYTES = 8 << 20;
    private static final int MAX_ROWS = 4096;

    private final StoreTransaction transaction;
    private final ChunkStore chunks;
    private final Table old;
    private final long pack;
    private final Map<ChunkId, Chunk> moved = new LinkedHashMap<>();
    private int rows;

    /** The cursor: which table of records, the least key there that is not done, and how many of its index chunks are. */
    private int table;

    private byte[] key = new byte[1];
    private int doneIndexes;

    int movedBytes;

    /** @param pack the number for the step's pack */
    MigrationStep(StoreTransaction transaction, long pack) {
        this.transaction = transaction;
        this.chunks = transaction.chunks();
        this.old = transaction.table(ChunkStore.CHUNKS);
        this.pack = pack;
    }

    /** Whether anything of format 1 is left. Each of its chunks has a row in one of these tables, which go last. */
    static boolean isNeeded(StoreTransaction transaction) throws IOException {
        for (String name : StoreTransaction.FORMAT_1_TABLES) {
            if (transaction.table(name).floorKey(ABOVE_ALL) != null) {
                return true;
            }
        }
        return false;
    }

    void run() throws IOException {
        Table meta = transaction.table(StoreTransaction.META);
        byte[] cursor = meta.get(CURSOR_KEY);
        if (cursor != null) {
            ByteReader in = new ByteReader(cursor);
            table = in.u8();
            key = in.bytes();
            doneIndexes = in.count(Integer.MAX_VALUE);
        }
        if (table == RECORD_TABLES.size()) {
            deleteRest();
        }
        while (table < RECORD_TABLES.size() && hasRoom()) {
            migrateNextRecord();
        }
        if (isNeeded(transaction)) {
            meta.put(
                    CURSOR_KEY,
                    new ByteWriter().u8(table).bytes(key).varint(doneIndexes).toBytes());
        } else {
            meta.delete(CURSOR_KEY);
        }
        writePack();
    }

    private boolean hasRoom() {
        return movedBytes < MAX_BYTES && rows < MAX_ROWS;
    }

    private void migrateNextRecord() throws IOException {
        List<StaticRecord> found = new ArrayList<>();
        boolean[] more = {false};
        transaction.table(RECORD_TABLES.get(table)).scan(key, ABOVE_ALL, (rowKey, row) -> {
            StaticRecord record = ItemSet.parseStored(row);
            key = record.indexes().isEmpty() ? TableKeys.next(rowKey) : rowKey;
            rows++;
            more[0] = (!record.indexes().isEmpty() && found.add(record)) || !hasRoom();
            return !more[0];
        });
        if (!more[0]) {
            table++;
            key = new byte[1];
        } else if (!found.isEmpty() && migrate(found.get(0))) {
            key = TableKeys.next(key);
            doneIndexes = 0;
        }
    }

    /** Returns whether the record is done. */
    private boolean migrate(StaticRecord record) throws IOException {
        String scope = record.info().local() ? ChunkStore.PRIVATE : TableKeys.clusterOf(key);
        List<ChunkId> indexes = List.copyOf(new LinkedHashSet<>(record.indexes()));
        for (; doneIndexes < indexes.size(); doneIndexes++) {
            Chunk index = chunks.readIndex(indexes.get(doneIndexes));
            if (!chunks.holds(ChunkStore.PRIVATE, index.id())) {
                deleteOld(index.id());
            }
            chunks.putIndex(scope, index, ChunkStore.RESUME_MILLIS);
            for (ChunkId child : index.children()) {
                if (movedBytes >= MAX_BYTES) {
                    return false;
                }
                rows++;
                if (!take(child) && !record.info().local()) {
                    transaction.incomplete.addDamaged(scope, record);
                }
            }
            chunks.retain(scope, List.of(index.id()));
        }
        return true;
    }

    /** Takes a data chunk out of the table, unless that has been done. Returns false if it is missing or damaged. */
    private boolean take(ChunkId id) throws IOException {
        if (moved.containsKey(id) || chunks.holds(ChunkStore.PRIVATE, id)) {
            return true;
        }
        Chunk chunk = chunks.readFromTable(id);
        if (chunk != null) {
            moved.put(id, chunk);
            movedBytes += id.size();
            old.delete(id.key());
            transaction.usage().bytes -= id.size();
        }
        return chunk != null;
    }

    private void deleteOld(ChunkId id) throws IOException {
        byte[] content = old.get(id.key());
        if (content != null) {
            old.delete(id.key());
            transaction.usage().bytes -= id.index() ? content.length : id.size();
            movedBytes += content.length;
        }
    }

    /** Runs before the commit, so that the pack is on disk by then. If the commit fails, compaction deletes the pack. */
    private void writePack() throws IOException {
        if (moved.isEmpty()) {
            return;
        }
        Folder folder = transaction.folder();
        Iterator<Location> locations = PackAppender.write(
                        folder,
                        pack,
                        0,
                        moved.values().stream().map(Chunk::content).toList())
                .iterator();
        folder.sync(Location.fileName(pack));
        folder.syncNames();
        for (ChunkId id : moved.keySet()) {
            chunks.putData(ChunkStore.PRIVATE, id, locations.next(), 0);
        }
    }

    private void deleteRest() throws IOException {
        for (String name : StoreTransaction.FORMAT_1_TABLES) {
            List<byte[]> keys = new ArrayList<>();
            transaction
                    .table(name)
                    .scanKeys(new byte[1], ABOVE_ALL, (id, unused) -> keys.add(id) && keys.size() < MAX_ROWS);
            for (int index = 0; index < keys.size() && hasRoom(); index++) {
                ChunkId id = new ChunkId(keys.get(index));
                if (!chunks.holds(ChunkStore.PRIVATE, id)) {
                    deleteOld(id);
                }
                transaction.table(name).delete(id.key());
            }
        }
    }
}

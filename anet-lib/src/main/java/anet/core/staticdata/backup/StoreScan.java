package anet.core.staticdata.backup;

import anet.base.AnetException;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.pack.ChunkReader;
import anet.core.staticdata.pack.LocatedChunks;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Range;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreHandle;
import anet.core.staticdata.store.StoreTransaction;
import anet.core.staticdata.store.TableKeys;
import anet.module.Storage;
import anet.packet.ByteWriter;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records of some clusters with their chunks, for an export, a verification or a salvage. It reads about 512
 * KiB a step, and checks every hash on the way. It goes in item order, so a record that is replaced meanwhile moves
 * ahead of the scan and is not missed.
 */
final class StoreScan implements StoreHandle {
    private static final int STEP_BYTES = 512 << 10;
    private static final int STEP_RECORDS = 500;

    /** For a damaged store: leaves out whatever cannot be read, be it a value or a record. */
    static final Predicate<AnetException> SKIP_ALL = error -> true;

    /** Decides, in storage work, whether a record is wanted. */
    @FunctionalInterface
    interface Selector {
        boolean takes(StoreTransaction transaction, String cluster, StaticRecord record) throws IOException;
    }

    /**
     * Where the scan continues: at a chunk of {@code record}, or if that is null, at the first item from {@code from}.
     */
    private record Position(
            int cluster, byte[] from, @Nullable StaticRecord record, int index, int chunk) {
        Position nextRecord() {
            return new Position(cluster, from, null, 0, 0);
        }
    }

    private record Step(List<StoreEntry> entries, Position end) {}

    private final Store store;
    private final ChunkReader reader;
    private final List<String> clusters;
    private final Selector selector;
    private final Predicate<AnetException> skips;
    private final ChunkPins.Pin pin;
    private Position position = new Position(0, Range.ALL.from(), null, 0, 0);

    /** @param skips says whether to go on with the next record after an error in reading a value */
    StoreScan(
            Store store, ChunkReader reader, List<String> clusters, Selector selector, Predicate<AnetException> skips) {
        this.reader = reader;
        this.store = store;
        this.clusters = clusters;
        this.selector = selector;
        this.skips = skips;
        this.pin = store.pins.open();
    }

    boolean isDone() {
        return position.cluster == clusters.size();
    }

    /** Reads the next step; only one may be under way. A step may bring no entries although the scan is not done. */
    void next(Consumer<List<StoreEntry>> then, Consumer<AnetException> failed) {
        Position start = position;
        StaticRecord record = start.record;
        Consumer<Step> finish = step -> {
            position = step.end;
            then.accept(step.entries);
        };
        if (record == null) {
            store.read(transaction -> records(transaction, start), finish, failed);
        } else if (start.index == record.indexes().size()) {
            finish.accept(new Step(List.of(new StoreEntry.RecordEntry(record)), start.nextRecord()));
        } else {
            Consumer<AnetException> skipOrFail = error -> {
                if (skips.test(error)) {
                    finish.accept(new Step(List.of(), start.nextRecord()));
                } else {
                    failed.accept(error);
                }
            };
            store.read(
                    transaction -> locate(transaction, start, record),
                    located -> reader.read(
                            located.chunks, chunks -> new Step(copy(chunks), located.end), finish, skipOrFail),
                    skipOrFail);
        }
    }

    private Step records(StoreTransaction transaction, Position start) throws IOException {
        if (start.cluster == clusters.size()) {
            return new Step(List.of(), start);
        }
        String cluster = clusters.get(start.cluster);
        List<StoreEntry> entries = new ArrayList<>();
        Position at = new Position(start.cluster + 1, Range.ALL.from(), null, 0, 0);
        int bytes = 0;
        for (Item item : transaction.items(cluster).items(new Range(start.from, Range.ALL.to()), STEP_RECORDS)) {
            StaticRecord record = selected(transaction, cluster, item);
            at = new Position(start.cluster, TableKeys.next(item.key()), record, 0, 0);
            if (record != null && !record.indexes().isEmpty()) {
                pin.set(record.indexes());
                break;
            }
            at = at.nextRecord();
            if (record != null) {
                entries.add(new StoreEntry.RecordEntry(record));
                bytes += record.bytes().length;
            }
            if (bytes >= STEP_BYTES) {
                break;
            }
        }
        return new Step(entries, at);
    }

    private @Nullable StaticRecord selected(StoreTransaction transaction, String cluster, Item item)
            throws IOException {
        try {
            StaticRecord record = transaction.items(cluster).get(item);
            return record != null && selector.takes(transaction, cluster, record) ? record : null;
        } catch (Storage.DamagedException e) {
            if (skips.equals(SKIP_ALL)) {
                return null;
            }
            throw e;
        }
    }

    private record Located(LocatedChunks chunks, Position end) {}

    private Located locate(StoreTransaction transaction, Position start, StaticRecord record) throws IOException {
        ChunkId index = record.indexes().get(start.index);
        List<ChunkId> children =
                ChunkReader.readIndex(transaction, clusters, record, index).children();
        List<ChunkId> ids = new ArrayList<>(start.chunk == 0 ? List.of(index) : List.of());
        int next = start.chunk;
        for (int bytes = 0; next < children.size() && bytes < STEP_BYTES; next++) {
            ids.add(children.get(next));
            bytes += children.get(next).size();
        }
        boolean ended = next == children.size();
        return new Located(
                new LocatedChunks(transaction, record, ids),
                new Position(start.cluster, start.from, record, start.index + (ended ? 1 : 0), ended ? 0 : next));
    }

    private static List<StoreEntry> copy(LocatedChunks.Reader chunks) throws IOException {
        List<StoreEntry> entries = new ArrayList<>();
        for (ChunkId id : chunks.ids()) {
            entries.add(new StoreEntry.ChunkEntry(
                    new Chunk(id, new ByteWriter(0).raw(chunks.readHashed(id)).since(0))));
        }
        return entries;
    }

    @Override
    public void close() {
        pin.close();
    }
}

package anet.core.staticdata.backup;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.staticdata.store.ChunkPins;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Range;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreEntry;
import anet.core.staticdata.store.StoreHandle;
import anet.core.staticdata.store.StoreTransaction;
import anet.core.staticdata.store.TableKeys;
import anet.module.Storage;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records of some clusters with their chunks, for an export, a verification or a salvage. It reads about 512
 * KiB a step, and checks every hash on the way. It goes in item order, so a record that is replaced meanwhile moves
 * ahead of the scan and is not missed.
 */
final class StoreScan implements StoreHandle {
    private static final int STEP_BYTES = 512 << 10;
    private static final int STEP_RECORDS = 500;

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
    private final List<String> clusters;
    private final Selector selector;
    private final boolean skipsDamage;
    private final ChunkPins.Pin pin;
    private Position position = new Position(0, Range.ALL.from(), null, 0, 0);

    StoreScan(Store store, List<String> clusters, Selector selector, boolean skipsDamage) {
        this.store = store;
        this.clusters = clusters;
        this.selector = selector;
        this.skipsDamage = skipsDamage;
        this.pin = store.pins.open();
    }

    boolean isDone() {
        return position.cluster == clusters.size();
    }

    /** Reads the next step; only one may be under way. A step may bring no entries although the scan is not done. */
    void next(Consumer<List<StoreEntry>> then, Consumer<AnetException> failed) {
        Position start = position;
        store.read(
                transaction ->
                        start.record == null ? records(transaction, start) : chunks(transaction, start, start.record),
                step -> {
                    position = step.end;
                    then.accept(step.entries);
                },
                failed);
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
            if (skipsDamage) {
                return null;
            }
            throw e;
        }
    }

    private Step chunks(StoreTransaction transaction, Position start, StaticRecord record) throws IOException {
        List<ChunkId> indexes = record.indexes();
        if (start.index == indexes.size()) {
            return new Step(List.of(new StoreEntry.RecordEntry(record)), start.nextRecord());
        }
        ChunkId index = indexes.get(start.index);

        List<StoreEntry> entries = new ArrayList<>();
        try {
            byte[] list = transaction.chunks().read(index);
            if (start.chunk == 0) {
                entries.add(new StoreEntry.Chunk(index, list));
            }
            List<ChunkId> children = ChunkId.parseList(list, false);
            int next = start.chunk;
            for (int bytes = 0; next < children.size() && bytes < STEP_BYTES; next++) {
                entries.add(new StoreEntry.Chunk(
                        children.get(next), transaction.chunks().read(children.get(next))));
                bytes += children.get(next).size();
            }
            boolean ended = next == children.size();
            return new Step(
                    entries,
                    new Position(start.cluster, start.from, record, start.index + (ended ? 1 : 0), ended ? 0 : next));
        } catch (Storage.DamagedException e) {
            if (skipsDamage) {
                return new Step(List.of(), start.nextRecord());
            }
            // A missing chunk means damage only if the record is still held. Otherwise the pin may have been released,
            // or the store replaced.
            StaticRecord held = transaction.items(clusters.get(start.cluster)).get(Item.of(record));
            throw held == null || held.isEmptied()
                    ? Failure.FAILED.because("a value went away while it was being read", "run the command again")
                    : e;
        }
    }

    @Override
    public void close() {
        pin.close();
    }
}

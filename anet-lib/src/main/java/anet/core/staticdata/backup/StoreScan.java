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
 * Reads records with their chunks, about 1 MiB a step, and checks every hash on the way. It goes in the order of items,
 * so a record that is replaced meanwhile moves ahead of it and is not missed.
 */
final class StoreScan implements StoreHandle {
    private static final int STEP_BYTES = 512 << 10;
    private static final int STEP_RECORDS = 500;

    /** Decides, in storage work, whether a record is wanted. */
    @FunctionalInterface
    interface Choice {
        boolean takes(StoreTransaction transaction, String cluster, StaticRecord record) throws IOException;
    }

    /** Before a chunk of {@code record}; or without one, before the first item from {@code from}. */
    private record Position(
            int cluster, byte[] from, @Nullable StaticRecord record, int index, int chunk) {
        Position nextRecord() {
            return new Position(cluster, from, null, 0, 0);
        }
    }

    private record Step(List<StoreEntry> pieces, Position end) {}

    private final Store store;
    private final List<String> clusters;
    private final Choice choice;
    private final boolean skipsDamage;
    private final ChunkPins.Pin pin;
    private Position position = new Position(0, Range.ALL.from(), null, 0, 0);

    StoreScan(Store store, List<String> clusters, Choice choice, boolean skipsDamage) {
        this.store = store;
        this.clusters = clusters;
        this.choice = choice;
        this.skipsDamage = skipsDamage;
        this.pin = store.pins.open();
    }

    boolean isDone() {
        return position.cluster == clusters.size();
    }

    /** One step at a time; it may bring no pieces although the walk is not done. */
    void next(Consumer<List<StoreEntry>> then, Consumer<AnetException> failed) {
        Position start = position;
        store.read(
                transaction ->
                        start.record == null ? records(transaction, start) : chunks(transaction, start, start.record),
                step -> {
                    position = step.end;
                    then.accept(step.pieces);
                },
                failed);
    }

    private Step records(StoreTransaction transaction, Position start) throws IOException {
        if (start.cluster == clusters.size()) {
            return new Step(List.of(), start);
        }
        String cluster = clusters.get(start.cluster);
        List<StoreEntry> pieces = new ArrayList<>();
        Position at = new Position(start.cluster + 1, Range.ALL.from(), null, 0, 0);
        int bytes = 0;
        for (Item item : transaction.items(cluster).items(new Range(start.from, Range.ALL.to()), STEP_RECORDS)) {
            StaticRecord record = chosen(transaction, cluster, item);
            at = new Position(start.cluster, TableKeys.next(item.key()), record, 0, 0);
            if (record != null && !record.indexes().isEmpty()) {
                pin.set(record.indexes());
                break;
            }
            at = at.nextRecord();
            if (record != null) {
                pieces.add(new StoreEntry.RecordEntry(record));
                bytes += record.bytes().length;
            }
            if (bytes >= STEP_BYTES) {
                break;
            }
        }
        return new Step(pieces, at);
    }

    private @Nullable StaticRecord chosen(StoreTransaction transaction, String cluster, Item item) throws IOException {
        try {
            StaticRecord record = transaction.items(cluster).get(item);
            return record != null && choice.takes(transaction, cluster, record) ? record : null;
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

        List<StoreEntry> pieces = new ArrayList<>();
        try {
            byte[] list = transaction.chunks().read(index);
            if (start.chunk == 0) {
                pieces.add(new StoreEntry.Chunk(index, list));
            }
            List<ChunkId> children = ChunkId.parseList(list, false);
            int next = start.chunk;
            for (int bytes = 0; next < children.size() && bytes < STEP_BYTES; next++) {
                pieces.add(new StoreEntry.Chunk(
                        children.get(next), transaction.chunks().read(children.get(next))));
                bytes += children.get(next).size();
            }
            boolean ended = next == children.size();
            return new Step(
                    pieces,
                    new Position(start.cluster, start.from, record, start.index + (ended ? 1 : 0), ended ? 0 : next));
        } catch (Storage.DamagedException e) {
            if (skipsDamage) {
                return new Step(List.of(), start.nextRecord());
            }
            // Only the chunks of a record that is still held must be there: the pin or the store itself may have gone.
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

package anet.core.staticdata.backup;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.staticdata.protocol.RecordPackets;
import anet.core.staticdata.store.ChunkPins;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreEntry;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.ModuleContext;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Stores the chunks and records of an import or a salvage, which come in the order that a {@link StoreScan} produces.
 * Each record gets the same checks as a record from a neighbour. It takes one batch at a time.
 */
final class ImportWriter {
    /** More index chunks than the body of any record can list. */
    private static final int MAX_INDEXES = 32_768;

    /** Chooses the clusters that a record goes to. */
    @FunctionalInterface
    interface Routing {
        List<String> of(StaticRecord record) throws AnetException;
    }

    private record Result(int added, int known, List<AnetException> refusals) {}

    long added;
    long known;
    long refused;

    @Nullable
    AnetException firstRefusal;

    private final ModuleContext context;
    private final Store store;
    private final ChunkPins.Pin pin;
    /** The index chunks since the latest record. */
    private final List<ChunkId> indexes = new ArrayList<>();
    /** The latest data chunks, whose index may come after them. */
    private final Queue<ChunkId> recentDataChunks = new ArrayDeque<>();

    ImportWriter(ModuleContext context, Store store) {
        this.context = context;
        this.store = store;
        this.pin = store.pins.open();
    }

    void accept(List<StoreEntry> entries, Routing routing, Runnable then, Consumer<AnetException> failed) {
        Map<StoreEntry, List<String>> routes = new HashMap<>();
        List<ChunkId> held = new ArrayList<>(indexes);
        held.addAll(recentDataChunks);
        for (StoreEntry entry : entries) {
            if (entry instanceof StoreEntry.Chunk chunk && chunk.id().index()) {
                if (indexes.size() < MAX_INDEXES) {
                    indexes.add(chunk.id());
                }
                held.add(chunk.id());
            } else if (entry instanceof StoreEntry.Chunk chunk) {
                held.add(chunk.id());
                recentDataChunks.add(chunk.id());
                if (recentDataChunks.size() > ChunkId.MAX_INDEX_ENTRIES) {
                    recentDataChunks.remove();
                }
            } else if (entry instanceof StoreEntry.RecordEntry recordEntry) {
                indexes.clear();
                recentDataChunks.clear();
                try {
                    routes.put(entry, routing.of(recordEntry.record()));
                } catch (AnetException e) {
                    refuse(e.about("record " + recordEntry.record().info().name()));
                }
            }
        }
        long now = context.wallMillis();
        store.writeAlone(
                null,
                transaction -> {
                    pin.set(held);
                    return store(transaction, entries, routes, now);
                },
                result -> {
                    added += result.added;
                    known += result.known;
                    result.refusals.forEach(this::refuse);
                    then.run();
                },
                failed);
    }

    private Result store(
            StoreTransaction transaction, List<StoreEntry> entries, Map<StoreEntry, List<String>> routes, long now)
            throws IOException {
        int stored = 0;
        int skipped = 0;
        List<AnetException> refusals = new ArrayList<>();
        for (StoreEntry entry : entries) {
            List<String> clusters = routes.get(entry);
            if (entry instanceof StoreEntry.Chunk chunk && !transaction.chunks().put(chunk.id(), chunk.bytes(), 0)) {
                throw store.overQuota();
            } else if (entry instanceof StoreEntry.RecordEntry recordEntry && clusters != null) {
                StaticRecord record = recordEntry.record();
                Optional<AnetException> flaw = RecordPackets.flaw(record, now);
                if (flaw.isPresent()) {
                    refusals.add(flaw.get());
                } else if (!transaction.wants(clusters, record)
                        || (record.isEmptied() && !record.info().expiredAt(now))) {
                    skipped++;
                } else if (!transaction.chunks().hasAllOf(record)) {
                    refusals.add(
                            Failure.FAILED.because("record " + record.info().name() + " lacks a part of its value"));
                } else if (transaction.store(clusters, record)) {
                    stored++;
                } else {
                    throw store.overQuota();
                }
            }
        }
        return new Result(stored, skipped, refusals);
    }

    private void refuse(AnetException reason) {
        refused++;
        firstRefusal = firstRefusal == null ? reason : firstRefusal;
    }

    void close() {
        pin.close();
    }
}

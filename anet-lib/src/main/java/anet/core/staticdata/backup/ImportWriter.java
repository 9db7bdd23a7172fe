package anet.core.staticdata.backup;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.pack.ChunkWriter;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.protocol.RecordPackets;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.ModuleContext;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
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
    private final ChunkWriter chunkWriter;
    private final String scope;
    private final ChunkPins.Pin pin;
    /** The index chunks since the latest record. */
    private final List<ChunkId> indexes = new ArrayList<>();
    /** The latest data chunks, whose index may come after them. */
    private final Queue<ChunkId> recentDataChunks = new ArrayDeque<>();

    /** Why the chunks of an earlier batch were not stored. */
    private @Nullable AnetException failure;

    /** @param scope where the chunks are kept until their record comes */
    ImportWriter(ModuleContext context, Packs packs, String scope) {
        this.context = context;
        this.store = packs.store;
        this.chunkWriter = packs.writer;
        this.scope = scope;
        this.pin = store.pins.open();
    }

    void accept(List<StoreEntry> entries, Routing routing, Runnable then, Consumer<AnetException> failed) {
        List<Chunk> chunks = new ArrayList<>();
        Map<StaticRecord, List<String>> routes = new LinkedHashMap<>();
        List<ChunkId> held = new ArrayList<>(indexes);
        held.addAll(recentDataChunks);
        for (StoreEntry entry : entries) {
            if (entry instanceof StoreEntry.ChunkEntry chunkEntry) {
                chunks.add(chunkEntry.chunk());
                held.add(chunkEntry.chunk().id());
                remember(chunkEntry.chunk().id());
            } else if (entry instanceof StoreEntry.RecordEntry recordEntry) {
                indexes.clear();
                recentDataChunks.clear();
                try {
                    routes.put(recordEntry.record(), routing.of(recordEntry.record()));
                } catch (AnetException e) {
                    refuse(e.about("record " + recordEntry.record().info().name()));
                }
            }
        }
        Runnable goOn = () -> {
            if (failure != null) {
                failed.accept(failure);
            } else if (routes.isEmpty()) {
                then.run();
            } else {
                store(routes, then, failed);
            }
        };
        // Only a record has to wait until the chunks are on disk.
        if (routes.isEmpty()) {
            chunkWriter.write(scope, chunks, 0, goOn, () -> {}, error -> failure = error);
        } else {
            chunkWriter.write(scope, chunks, 0, () -> {}, goOn, failed);
            chunkWriter.flush();
        }
        pin.set(held);
    }

    private void remember(ChunkId id) {
        if (!id.index()) {
            recentDataChunks.add(id);
            if (recentDataChunks.size() > ChunkId.MAX_INDEX_ENTRIES) {
                recentDataChunks.remove();
            }
        } else if (indexes.size() < MAX_INDEXES) {
            indexes.add(id);
        }
    }

    private void store(Map<StaticRecord, List<String>> routes, Runnable then, Consumer<AnetException> failed) {
        long now = context.wallMillis();
        store.writeAlone(
                null,
                transaction -> store(transaction, routes, now),
                result -> {
                    added += result.added;
                    known += result.known;
                    result.refusals.forEach(this::refuse);
                    then.run();
                },
                failed);
    }

    private Result store(StoreTransaction transaction, Map<StaticRecord, List<String>> routes, long now)
            throws IOException {
        int stored = 0;
        int skipped = 0;
        List<AnetException> refusals = new ArrayList<>();
        for (Map.Entry<StaticRecord, List<String>> route : routes.entrySet()) {
            StaticRecord record = route.getKey();
            Optional<AnetException> flaw = RecordPackets.flaw(record, now);
            if (flaw.isPresent()) {
                refusals.add(flaw.get());
            } else if (!transaction.wants(route.getValue(), record)
                    || (record.isEmptied() && !record.info().expiredAt(now))) {
                skipped++;
            } else if (!transaction.hasValue(scope, record)) {
                refusals.add(Failure.FAILED.because("record " + record.info().name() + " lacks a part of its value"));
            } else if (transaction.store(route.getValue(), record)) {
                stored++;
            } else {
                throw store.overQuota();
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

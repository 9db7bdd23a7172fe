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

/** Stores the pieces of a {@link StoreScan} made elsewhere, with the checks that a peer's records get. One batch at a time. */
final class ImportWriter {
    /** More than the body of any record can list. */
    private static final int MAX_INDEXES = 32_768;

    /** The clusters that a record goes to. */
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
    private final Queue<ChunkId> loose = new ArrayDeque<>();

    ImportWriter(ModuleContext context, Store store) {
        this.context = context;
        this.store = store;
        this.pin = store.pins.open();
    }

    void accept(List<StoreEntry> pieces, Routing routing, Runnable then, Consumer<AnetException> failed) {
        Map<StoreEntry, List<String>> routes = new HashMap<>();
        List<ChunkId> held = new ArrayList<>(indexes);
        held.addAll(loose);
        for (StoreEntry piece : pieces) {
            if (piece instanceof StoreEntry.Chunk chunk && chunk.id().index()) {
                if (indexes.size() < MAX_INDEXES) {
                    indexes.add(chunk.id());
                }
                held.add(chunk.id());
            } else if (piece instanceof StoreEntry.Chunk chunk) {
                held.add(chunk.id());
                loose.add(chunk.id());
                if (loose.size() > ChunkId.MAX_INDEX_ENTRIES) {
                    loose.remove();
                }
            } else if (piece instanceof StoreEntry.RecordEntry whole) {
                indexes.clear();
                loose.clear();
                try {
                    routes.put(piece, routing.of(whole.record()));
                } catch (AnetException e) {
                    refuse(e.about("record " + whole.record().info().name()));
                }
            }
        }
        long now = context.wallMillis();
        store.writeAlone(
                null,
                transaction -> {
                    pin.set(held);
                    return store(transaction, pieces, routes, now);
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
            StoreTransaction transaction, List<StoreEntry> pieces, Map<StoreEntry, List<String>> routes, long now)
            throws IOException {
        int stored = 0;
        int passed = 0;
        List<AnetException> refusals = new ArrayList<>();
        for (StoreEntry piece : pieces) {
            List<String> clusters = routes.get(piece);
            if (piece instanceof StoreEntry.Chunk chunk && !transaction.chunks().put(chunk.id(), chunk.bytes(), 0)) {
                throw store.overQuota();
            } else if (piece instanceof StoreEntry.RecordEntry whole && clusters != null) {
                StaticRecord record = whole.record();
                Optional<AnetException> flaw = RecordPackets.flaw(record, now);
                if (flaw.isPresent()) {
                    refusals.add(flaw.get());
                } else if (!transaction.wants(clusters, record)
                        || (record.isEmptied() && !record.info().expiredAt(now))) {
                    passed++;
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
        return new Result(stored, passed, refusals);
    }

    private void refuse(AnetException reason) {
        refused++;
        firstRefusal = firstRefusal == null ? reason : firstRefusal;
    }

    void close() {
        pin.close();
    }
}

package anet.core.staticdata;

import anet.base.AnetException;
import anet.base.Failure;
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

/** Stores the pieces of a {@link Walk} made elsewhere, with the checks that a peer's records get. One batch at a time. */
final class Intake {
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
    private final Pins.Pin pin;
    /** The index chunks since the latest record. */
    private final List<ChunkId> indexes = new ArrayList<>();
    /** The latest data chunks, whose index may come after them. */
    private final Queue<ChunkId> loose = new ArrayDeque<>();

    Intake(ModuleContext context, Store store) {
        this.context = context;
        this.store = store;
        this.pin = store.pins.open();
    }

    void accept(List<Piece> pieces, Routing routing, Runnable then, Consumer<AnetException> failed) {
        Map<Piece, List<String>> routes = new HashMap<>();
        List<ChunkId> held = new ArrayList<>(indexes);
        held.addAll(loose);
        for (Piece piece : pieces) {
            if (piece instanceof Piece.Chunk chunk && chunk.id().index()) {
                if (indexes.size() < MAX_INDEXES) {
                    indexes.add(chunk.id());
                }
                held.add(chunk.id());
            } else if (piece instanceof Piece.Chunk chunk) {
                held.add(chunk.id());
                loose.add(chunk.id());
                if (loose.size() > ChunkId.MAX_INDEX_ENTRIES) {
                    loose.remove();
                }
            } else if (piece instanceof Piece.Whole whole) {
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
                ledger -> {
                    pin.set(held);
                    return store(ledger, pieces, routes, now);
                },
                result -> {
                    added += result.added;
                    known += result.known;
                    result.refusals.forEach(this::refuse);
                    then.run();
                },
                failed);
    }

    private Result store(Ledger ledger, List<Piece> pieces, Map<Piece, List<String>> routes, long now)
            throws IOException {
        int stored = 0;
        int passed = 0;
        List<AnetException> refusals = new ArrayList<>();
        for (Piece piece : pieces) {
            List<String> clusters = routes.get(piece);
            if (piece instanceof Piece.Chunk chunk && !ledger.chunks().put(chunk.id(), chunk.bytes(), 0)) {
                throw store.overQuota();
            } else if (piece instanceof Piece.Whole whole && clusters != null) {
                StaticRecord record = whole.record();
                Optional<AnetException> flaw = RecordPackets.flaw(record, now);
                if (flaw.isPresent()) {
                    refusals.add(flaw.get());
                } else if (!ledger.wants(clusters, record)
                        || (record.isEmptied() && !record.info().expiredAt(now))) {
                    passed++;
                } else if (!ledger.chunks().hasAllOf(record)) {
                    refusals.add(
                            Failure.FAILED.because("record " + record.info().name() + " lacks a part of its value"));
                } else if (ledger.store(clusters, record)) {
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

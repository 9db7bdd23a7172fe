package anet.core.staticdata.pack;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.CoreModule;
import anet.module.Storage;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads chunks on a worker. It follows those that compaction has moved, and tells damage from a value that has gone. */
public final class ChunkReader {
    /** What to make of the chunks, on a worker. It may run more than once. */
    @FunctionalInterface
    public interface Use<T> {
        T apply(LocatedChunks.Reader chunks) throws IOException;
    }

    public record Read<T>(LocatedChunks chunks, Use<T> use) {}

    private final CoreModule.Context context;
    private final Store store;
    private final BiConsumer<StaticRecord, LocatedChunks.Unreadable> damaged;

    /** For a store that is not repaired. */
    public ChunkReader(CoreModule.Context context, Store store) {
        this(context, store, (record, damage) -> {});
    }

    ChunkReader(CoreModule.Context context, Store store, BiConsumer<StaticRecord, LocatedChunks.Unreadable> damaged) {
        this.context = context;
        this.store = store;
        this.damaged = damaged;
    }

    /** Whether the error is about a damaged chunk, so that other values may still be read. */
    public static boolean isDamage(AnetException error) {
        return error.getCause() instanceof LocatedChunks.Unreadable;
    }

    /**
     * Reads an index chunk of a record that was read in an earlier transaction. If it is missing, that is damage only if
     * the record is still held. Otherwise the pin may have been released, or the store replaced.
     */
    public static Chunk readIndex(
            StoreTransaction transaction, List<String> clusters, StaticRecord record, ChunkId index)
            throws IOException {
        try {
            return transaction.chunks().readIndex(index);
        } catch (Storage.DamagedException e) {
            throw transaction.isHeld(clusters, record) ? e : wentAway();
        }
    }

    private static AnetException wentAway() {
        return Failure.FAILED.because("the value went away while it was being read", "run the command again");
    }

    /** For work that reads chunks by itself: passes each error on, and has damage repaired. */
    public Consumer<AnetException> repairing(Consumer<AnetException> failed) {
        return error -> {
            if (error.getCause() instanceof LocatedChunks.Unreadable fault) {
                explain(fault.record, fault, failed);
            } else {
                failed.accept(error);
            }
        };
    }

    public <T> void read(LocatedChunks chunks, Use<T> use, Consumer<T> then, Consumer<AnetException> failed) {
        attempt(chunks, use, then, failed, null);
    }

    /** Does many reads on one worker. If one fails, it is repeated by itself, and the rest follow. */
    public void readAll(List<? extends Read<?>> reads, Runnable done, Consumer<AnetException> failed) {
        if (reads.isEmpty()) {
            done.run();
            return;
        }
        context.offload(
                () -> readUntilFault(reads),
                count -> {
                    if (count == reads.size()) {
                        done.run();
                    } else {
                        Read<?> faulty = reads.get(count);
                        read(
                                faulty.chunks,
                                faulty.use,
                                unused -> readAll(reads.subList(count + 1, reads.size()), done, failed),
                                failed);
                    }
                },
                failed);
    }

    /** Returns how many have succeeded. */
    private static int readUntilFault(List<? extends Read<?>> reads) throws IOException {
        for (int index = 0; index < reads.size(); index++) {
            try {
                reads.get(index).use().apply(reads.get(index).chunks().reader());
            } catch (LocatedChunks.Unreadable fault) {
                return index;
            }
        }
        return reads.size();
    }

    private <T> void attempt(
            LocatedChunks chunks,
            Use<T> use,
            Consumer<T> then,
            Consumer<AnetException> failed,
            LocatedChunks.@Nullable Unreadable earlier) {
        context.offload(() -> use.apply(chunks.reader()), then, error -> {
            if (!(error.getCause() instanceof LocatedChunks.Unreadable fault)) {
                failed.accept(error);
            } else if (earlier != null
                    && earlier.id.equals(fault.id)
                    && Objects.equals(earlier.location, fault.location)) {
                explain(chunks.record, fault, failed);
            } else {
                store.read(
                        transaction -> new LocatedChunks(transaction, chunks.record, chunks.ids),
                        again -> attempt(again, use, then, failed, fault),
                        failed);
            }
        });
    }

    private void explain(StaticRecord record, LocatedChunks.Unreadable fault, Consumer<AnetException> failed) {
        List<String> clusters = context.clusters();
        store.read(
                transaction -> transaction.isHeld(clusters, record),
                held -> {
                    if (!held) {
                        failed.accept(wentAway());
                        return;
                    }
                    damaged.accept(record, fault);
                    AnetException error = Failure.FAILED.because(
                            "the value of record " + record.info().name() + " is damaged on this node's disk ("
                                    + fault.getMessage() + ")",
                            record.info().local()
                                    ? "make the local change again"
                                    : "the node is fetching it again; if no peer has it, put it again");
                    error.initCause(fault);
                    failed.accept(error);
                },
                failed);
    }
}

package anet.core.staticdata.store;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.core.staticdata.chunk.ChunkPins;
import anet.module.Connection;
import anet.module.ModuleContext;
import anet.module.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The event loop's access to the stored records and chunks. It runs reads and writes on the storage thread, in the
 * order given, and passes each a {@link StoreTransaction}. The small writes from one pass of the event loop share a
 * transaction.
 */
public final class Store {
    private static final int MAX_BATCH = 2048;

    @FunctionalInterface
    public interface Work<T> {
        T run(StoreTransaction transaction) throws IOException;
    }

    /** Is told of changes once they are on disk. */
    @FunctionalInterface
    public interface Observer {
        /** @param source the link that the changed records came from, if any */
        void stored(List<StoreTransaction.Change> changes, @Nullable Connection source);
    }

    private record Write<T>(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        Runnable run(StoreTransaction transaction) throws IOException {
            T result = work.run(transaction);
            return () -> then.accept(result);
        }
    }

    private record Outcome(
            List<Runnable> callbacks,
            List<StoreTransaction.Change> changes,
            StoreUsage usage,
            Set<Long> wastefulPacks) {}

    public final ChunkPins pins = new ChunkPins();
    /** Written by the event loop and read by the storage thread. */
    public volatile long quotaBytes;

    public DeclinedKeys declined = DeclinedKeys.NONE;

    private final ModuleContext context;
    private final Storage storage;
    private final Observer observer;
    private List<Write<?>> batch = new ArrayList<>();
    private @Nullable Connection batchSource;
    private StoreUsage usage = new StoreUsage();
    private long submissions;
    private Consumer<Set<Long>> wasteListener = packs -> {};

    public Store(ModuleContext context, Storage storage, long quotaBytes, Observer observer) {
        this.context = context;
        this.storage = storage;
        this.quotaBytes = quotaBytes;
        this.observer = observer;
    }

    /** Sets who is told of the packs in which a write has left bytes that no chunk uses. */
    public void onWaste(Consumer<Set<Long>> listener) {
        wasteListener = listener;
    }

    /** The store's usage as of the latest completed write. */
    public StoreUsage usage() {
        return usage;
    }

    /** Counts the write transactions submitted so far, including any that are not on disk yet. */
    long submissions() {
        return submissions;
    }

    public AnetException overQuota() {
        return Failure.REFUSED.because(
                "the store has reached its quota of " + Units.formatSize(quotaBytes),
                "delete records, or raise --quota of the static module in anet.xml; any history of folders has been dropped already");
    }

    /** Runs a read, separately from the batched writes so that it succeeds even when they fail. */
    public <T> void read(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        flush();
        long now = context.wallMillis();
        storage.submit(tables -> work.run(new StoreTransaction(tables, now, quotaBytes, pins)), then, failed);
    }

    /** Adds a small write to the batch for this pass of the event loop. If one write fails, the whole batch fails. */
    public <T> void write(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        write(null, work, then, failed);
    }

    /** The same for records that came from a link. Only the writes from one link share a batch. */
    public <T> void write(@Nullable Connection source, Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        if (!Objects.equals(source, batchSource)) {
            flush();
            batchSource = source;
        }
        if (batch.isEmpty()) {
            context.afterBatch(this::flush);
        }
        batch.add(new Write<>(work, then, failed));
        if (batch.size() == MAX_BATCH) {
            flush();
        }
    }

    /**
     * Runs a write outside the batch, so that its failure affects no other write.
     *
     * @param source the link that the written records came from; they are not offered back over that link
     */
    public <T> void writeAlone(
            @Nullable Connection source, Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        flush();
        submit(List.of(new Write<>(work, then, failed)), source);
    }

    private void flush() {
        if (!batch.isEmpty()) {
            submit(batch, batchSource);
            batch = new ArrayList<>();
        }
    }

    private void submit(List<Write<?>> writes, @Nullable Connection source) {
        submissions++;
        long now = context.wallMillis();
        storage.submit(
                tables -> {
                    StoreTransaction transaction = new StoreTransaction(tables, now, quotaBytes, pins);
                    List<Runnable> callbacks = new ArrayList<>();
                    for (Write<?> write : writes) {
                        callbacks.add(write.run(transaction));
                    }
                    return new Outcome(
                            callbacks,
                            transaction.finish(),
                            transaction.usage(),
                            transaction.chunks().packs.withNewWaste());
                },
                outcome -> {
                    usage = outcome.usage;
                    observer.stored(outcome.changes, source);
                    wasteListener.accept(outcome.wastefulPacks);
                    outcome.callbacks.forEach(Runnable::run);
                },
                error -> writes.forEach(write -> write.failed.accept(error)));
    }
}

package anet.core.staticdata.store;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.module.Connection;
import anet.module.ModuleContext;
import anet.module.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The loop's way to the {@link StoreTransaction}. Work runs in the order given, and one pass's writes share a transaction. */
public final class Store {
    private static final int MAX_BATCH = 2048;

    @FunctionalInterface
    public interface Work<T> {
        T run(StoreTransaction transaction) throws IOException;
    }

    /** Hears of changes once they are on disk. */
    @FunctionalInterface
    public interface Observer {
        /** @param source the link that they came from, if any */
        void stored(List<StoreTransaction.Change> changes, @Nullable Connection source);
    }

    private record Write<T>(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        Runnable run(StoreTransaction transaction) throws IOException {
            T result = work.run(transaction);
            return () -> then.accept(result);
        }
    }

    private record Outcome(List<Runnable> callbacks, List<StoreTransaction.Change> changes, StoreUsage usage) {}

    public final ChunkPins pins = new ChunkPins();
    /** The loop changes it, and the storage thread reads it. */
    public volatile long quotaBytes;

    private final ModuleContext context;
    private final Storage storage;
    private final Observer observer;
    private List<Write<?>> batch = new ArrayList<>();
    private StoreUsage usage = new StoreUsage();
    private long submissions;

    public Store(ModuleContext context, Storage storage, long quotaBytes, Observer observer) {
        this.context = context;
        this.storage = storage;
        this.quotaBytes = quotaBytes;
        this.observer = observer;
    }

    /** As of the latest write. */
    public StoreUsage usage() {
        return usage;
    }

    /** Changes with each write that is on its way to the disk. */
    long submissions() {
        return submissions;
    }

    public AnetException overQuota() {
        return Failure.REFUSED.because(
                "the store has reached its quota of " + Units.formatSize(quotaBytes),
                "delete records, or raise --quota of the static module in anet.xml");
    }

    /** Apart from the writes, so that it works when they fail. */
    public <T> void read(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        flush();
        long now = context.wallMillis();
        storage.submit(tables -> work.run(new StoreTransaction(tables, now, quotaBytes, pins)), then, failed);
    }

    /** For a small write, which fails together with the others of its pass. */
    public <T> void write(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        if (batch.isEmpty()) {
            context.afterBatch(this::flush);
        }
        batch.add(new Write<>(work, then, failed));
        if (batch.size() == MAX_BATCH) {
            flush();
        }
    }

    /**
     * For a write that fails alone.
     *
     * @param source the link that its records came from, to which they are not offered back
     */
    public <T> void writeAlone(
            @Nullable Connection source, Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        flush();
        submit(List.of(new Write<>(work, then, failed)), source);
    }

    private void flush() {
        if (!batch.isEmpty()) {
            submit(batch, null);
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
                    return new Outcome(callbacks, transaction.finish(), transaction.usage());
                },
                outcome -> {
                    usage = outcome.usage;
                    observer.stored(outcome.changes, source);
                    outcome.callbacks.forEach(Runnable::run);
                },
                error -> writes.forEach(write -> write.failed.accept(error)));
    }
}

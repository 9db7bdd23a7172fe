package anet.core.staticdata;

import anet.base.AnetException;
import anet.module.Connection;
import anet.module.ModuleContext;
import anet.module.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The loop's way to the {@link Ledger}. Work runs in the order given, and one pass's writes share a transaction. */
final class Store {
    private static final int MAX_BATCH = 2048;

    @FunctionalInterface
    interface Work<T> {
        T run(Ledger ledger) throws IOException;
    }

    /** Hears of each record that is newly on disk. */
    @FunctionalInterface
    interface Observer {
        /** @param source the link that it came from, if any */
        void stored(Ledger.Change change, @Nullable Connection source);
    }

    private record Write<T>(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        Runnable run(Ledger ledger) throws IOException {
            T result = work.run(ledger);
            return () -> then.accept(result);
        }
    }

    private record Outcome(List<Runnable> callbacks, List<Ledger.Change> changes) {}

    private final ModuleContext context;
    private final Storage storage;
    private final Observer observer;
    private List<Write<?>> batch = new ArrayList<>();

    Store(ModuleContext context, Observer observer) throws IOException {
        this.context = context;
        this.storage = context.openStorage(Ledger.LAYOUT);
        this.observer = observer;
    }

    /** Apart from the writes, so that it works when they fail. */
    <T> void read(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        flush();
        storage.submit(tables -> work.run(new Ledger(tables)), then, failed);
    }

    <T> void write(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        if (batch.isEmpty()) {
            context.afterBatch(this::flush);
        }
        batch.add(new Write<>(work, then, failed));
        if (batch.size() == MAX_BATCH) {
            flush();
        }
    }

    /** For records from a link, which are not offered back to it. */
    <T> void writeFrom(Connection source, Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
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
        storage.submit(
                tables -> {
                    Ledger ledger = new Ledger(tables);
                    List<Runnable> callbacks = new ArrayList<>();
                    for (Write<?> write : writes) {
                        callbacks.add(write.run(ledger));
                    }
                    return new Outcome(callbacks, ledger.finish());
                },
                outcome -> {
                    outcome.changes.forEach(change -> observer.stored(change, source));
                    outcome.callbacks.forEach(Runnable::run);
                },
                error -> writes.forEach(write -> write.failed.accept(error)));
    }
}

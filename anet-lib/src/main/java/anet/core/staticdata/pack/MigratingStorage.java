package anet.core.staticdata.pack;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Units;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.store.StoreTransaction;
import anet.module.ModuleContext;
import anet.module.Storage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The store's storage, which holds all work back until a store of format 1 has been migrated. Each {@link MigrationStep}
 * is a commit of its own, so after a crash the migration goes on where it was.
 */
public final class MigratingStorage implements Storage {
    private static final Duration RETRY = Duration.ofSeconds(5);
    private static final Duration LOG_INTERVAL = Duration.ofSeconds(5);

    private record Held(Runnable submit, Consumer<AnetException> failed) {}

    private record Progress(boolean needed, long movedBytes, long storedBytes) {}

    private final ModuleContext context;
    private final Storage storage;

    /** Null once the store is of format 2. Each caller limits how much work it has outstanding. */
    private @Nullable List<Held> held = new ArrayList<>();

    private boolean begun;
    private long movedBytes;
    private long loggedNanos;
    private String lastError = "";

    public MigratingStorage(ModuleContext context, Storage storage) {
        this.context = context;
        this.storage = storage;
        step();
    }

    private void step() {
        long now = context.wallMillis();
        // The first transaction only looks.
        boolean migrates = begun;
        long pack = migrates ? context.random().nextLong() : 0;
        storage.submit(
                tables -> {
                    StoreTransaction transaction = new StoreTransaction(tables, now, Long.MAX_VALUE, new ChunkPins());
                    MigrationStep step = new MigrationStep(transaction, pack);
                    boolean needed = MigrationStep.isNeeded(transaction);
                    if (needed && migrates) {
                        step.run();
                        transaction.finish();
                    }
                    return new Progress(needed, step.movedBytes, transaction.usage().bytes);
                },
                this::stepped,
                this::failed);
    }

    private void stepped(Progress progress) {
        lastError = "";
        if (!progress.needed) {
            if (begun) {
                context.log().info("the store has been migrated to format 2");
            }
            List<Held> waiting = requireNonNull(held);
            held = null;
            waiting.forEach(work -> work.submit.run());
            return;
        }
        movedBytes += progress.movedBytes;
        if (!begun || context.steadyNanos() - loggedNanos >= LOG_INTERVAL.toNanos()) {
            begun = true;
            loggedNanos = context.steadyNanos();
            context.log()
                    .info(
                            "migrating the store of {} to format 2: {} moved since this start; static data waits until it is done",
                            Units.formatSize(progress.storedBytes),
                            Units.formatSize(movedBytes));
        }
        step();
    }

    /** The first failure is followed by a step at once: if the store was damaged, it has been replaced by an empty one. */
    private void failed(AnetException cause) {
        AnetException error = cause.about("cannot migrate the store to format 2");
        if (lastError.isEmpty()) {
            context.log().error("{}", error.getMessage());
            step();
        } else {
            List<Held> waiting = requireNonNull(held);
            held = new ArrayList<>();
            waiting.forEach(work -> work.failed.accept(error));
            context.schedule(RETRY, this::step);
        }
        lastError = error.getMessage();
    }

    @Override
    public <T> void submit(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        if (held == null) {
            storage.submit(work, then, failed);
        } else {
            held.add(new Held(() -> storage.submit(work, then, failed), failed));
        }
    }

    @Override
    public void onDamage(Consumer<DamagedCopy> listener) {
        storage.onDamage(listener);
    }

    @Override
    public void close() {
        storage.close();
    }
}

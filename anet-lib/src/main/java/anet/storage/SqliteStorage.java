package anet.storage;

import anet.base.AnetException;
import anet.module.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Storage with group commit: all the work that queued up during one commit shares the next, and its one fsync. */
public final class SqliteStorage implements Storage {
    private static final int MAX_JOBS_PER_COMMIT = 256;
    private static final Logger LOG = LoggerFactory.getLogger("storage");

    private record Job<T>(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        /** Returns what to do on the loop once the work is committed. */
        Runnable run(Tables tables) throws IOException {
            T result = work.run(tables);
            return () -> then.accept(result);
        }
    }

    private final Database database;
    private final Executor loop;
    private final ExecutorService thread;
    /** Bounded by its users, each of which limits what it has outstanding. */
    private final BlockingQueue<Job<?>> queue = new LinkedBlockingQueue<>();

    /** @param loop runs the callbacks */
    public SqliteStorage(Path file, Layout layout, Executor loop) throws IOException {
        this.database = new Database(file, layout);
        this.loop = loop;
        this.thread = Executors.newSingleThreadExecutor(task -> new Thread(task, "anet-storage-" + layout.name()));
    }

    @Override
    public <T> void submit(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        queue.add(new Job<>(work, then, failed));
        thread.execute(this::drain);
    }

    private void drain() {
        List<Job<?>> jobs = new ArrayList<>();
        if (queue.drainTo(jobs, MAX_JOBS_PER_COMMIT) > 0) {
            commit(jobs);
        }
    }

    private void commit(List<Job<?>> jobs) {
        try {
            List<Runnable> callbacks = database.transaction(tables -> {
                List<Runnable> done = new ArrayList<>();
                for (Job<?> job : jobs) {
                    done.add(job.run(tables));
                }
                return done;
            });
            loop.execute(() -> callbacks.forEach(Runnable::run));
        } catch (IOException | RuntimeException e) {
            if (jobs.size() > 1) {
                jobs.forEach(job -> commit(List.of(job)));
                return;
            }
            if (e instanceof RuntimeException) {
                LOG.error("storage work failed", e);
            }
            loop.execute(() -> jobs.get(0).failed.accept(AnetException.of(e)));
        }
    }

    @Override
    public void close() {
        thread.shutdown();
        try {
            if (thread.awaitTermination(1, TimeUnit.MINUTES)) {
                database.close();
            }
        } catch (IOException e) {
            LOG.warn("{}", e.getMessage());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}

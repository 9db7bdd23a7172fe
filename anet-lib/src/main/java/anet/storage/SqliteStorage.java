package anet.storage;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.file.PrivateFiles;
import anet.module.Storage;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A module's {@link Storage}, kept in one SQLite file and run on a thread of its own. It uses group commit: all the
 * work that queued up during one commit shares the next commit and its single fsync. A file that turns out to be
 * damaged is set aside for salvage and replaced by an empty file.
 */
public final class SqliteStorage implements Storage {
    private static final int MAX_JOBS_PER_COMMIT = 256;
    /** A file up to this size is checked whole at start. Damage in a larger file is found on access. */
    private static final long CHECKED_AT_START_BYTES = 64 << 20;

    /** The suffix of an empty file that lies beside a damaged copy until the copy has been salvaged. */
    private static final String UNREAD_SUFFIX = ".unread";

    /** This long after a change, the write-ahead log is emptied. Only then does the file shrink. */
    private static final long EMPTY_LOG_AFTER_SECONDS = 10;

    private static final Logger LOG = LoggerFactory.getLogger("storage");

    private record Job<T>(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        /** Returns what to do on the event loop once the work is committed. */
        Runnable run(Tables tables) throws IOException {
            T result = work.run(tables);
            return () -> then.accept(result);
        }
    }

    private final Path file;
    private final Layout layout;
    private final Executor loop;
    private final boolean damagedCopy;
    private final ScheduledThreadPoolExecutor thread;
    /** Needs no bound of its own, because each caller limits how much work it has outstanding. */
    private final BlockingQueue<Job<?>> queue = new LinkedBlockingQueue<>();

    private final AtomicBoolean wakeDue = new AtomicBoolean();
    private @Nullable Database database;
    private @Nullable Consumer<DamagedCopy> damageListener;
    private final Set<Path> reported = new HashSet<>();
    private boolean logEmptyingDue;

    private SqliteStorage(Path file, Layout layout, Executor loop, boolean damagedCopy) {
        this.file = file;
        this.layout = layout;
        this.loop = loop;
        this.damagedCopy = damagedCopy;
        this.thread = new ScheduledThreadPoolExecutor(1, task -> new Thread(task, "anet-storage-" + layout.name()));
        thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    /** @param loop runs the callbacks */
    public static Storage open(Path file, Layout layout, Executor loop) throws IOException {
        SqliteStorage storage = new SqliteStorage(file, layout, loop, false);
        try {
            Database database = storage.database();
            if (Files.size(file) <= CHECKED_AT_START_BYTES) {
                database.check();
            }
        } catch (DamagedException damage) {
            storage.setAside(damage);
        }
        return storage;
    }

    private Database database() throws IOException {
        if (database == null) {
            database = new Database(file, layout, damagedCopy);
        }
        return database;
    }

    @Override
    public <T> void submit(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        queue.add(new Job<>(work, then, failed));
        // The thread is woken once for all the work of this pass of the event loop.
        if (!wakeDue.getAndSet(true)) {
            loop.execute(this::wake);
        }
    }

    private void wake() {
        wakeDue.set(false);
        if (!thread.isShutdown()) {
            thread.execute(this::drain);
        }
    }

    private void drain() {
        while (!queue.isEmpty()) {
            List<Job<?>> jobs = new ArrayList<>();
            queue.drainTo(jobs, MAX_JOBS_PER_COMMIT);
            commit(jobs);
            emptyLogSoon();
        }
    }

    private void emptyLogSoon() {
        if (!logEmptyingDue && !damagedCopy && database != null && database.logBytes() > 0) {
            logEmptyingDue = true;
            try {
                thread.schedule(this::emptyLog, EMPTY_LOG_AFTER_SECONDS, TimeUnit.SECONDS);
            } catch (RejectedExecutionException closing) {
                // Closing the database empties the log too.
            }
        }
    }

    private void emptyLog() {
        logEmptyingDue = false;
        try {
            database().emptyLog();
        } catch (IOException e) {
            LOG.debug("{}", e.getMessage());
        }
    }

    private void commit(List<Job<?>> jobs) {
        try {
            List<Runnable> callbacks = database().transaction(tables -> {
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
            } else {
                AnetException error = handle(e);
                loop.execute(() -> jobs.get(0).failed.accept(error));
            }
        }
    }

    private AnetException handle(Exception error) {
        if (error instanceof DamagedException damage && !damagedCopy) {
            try {
                return setAside(damage);
            } catch (IOException e) {
                return AnetException.of(e).about(file + " is damaged, and cannot be set aside");
            }
        }
        if (error instanceof RuntimeException && !damagedCopy) {
            LOG.error("storage work failed", error);
        }
        return AnetException.of(error);
    }

    private AnetException setAside(DamagedException damage) throws IOException {
        closeDatabase();
        Path copy = file.resolveSibling(file.getFileName() + ".damaged-" + System.currentTimeMillis());
        Files.createFile(Path.of(copy + UNREAD_SUFFIX));
        for (String suffix : List.of(Database.FOLDER_SUFFIX, "-wal", "")) {
            if (Files.exists(Path.of(file + suffix))) {
                Files.move(Path.of(file + suffix), Path.of(copy + suffix));
            }
        }
        String message = file + " is damaged (" + damage.getMessage() + "); it is kept as " + copy.getFileName()
                + ", and a new one is being filled";
        LOG.error("{}", message);

        report();
        return Failure.FAILED.because(message, "try again once the node has caught up");
    }

    @Override
    public void onDamage(Consumer<DamagedCopy> listener) {
        thread.execute(() -> {
            damageListener = listener;
            report();
        });
    }

    private void report() {
        Consumer<DamagedCopy> listener = damageListener;
        File[] unreadFlags = PrivateFiles.parent(file)
                .toFile()
                .listFiles((folder, name) ->
                        name.startsWith(file.getFileName() + ".damaged-") && name.endsWith(UNREAD_SUFFIX));
        for (File unreadFlag : listener == null || unreadFlags == null ? new File[0] : unreadFlags) {
            Path copy = Path.of(
                    unreadFlag.getPath().substring(0, unreadFlag.getPath().length() - UNREAD_SUFFIX.length()));
            if (reported.add(copy)) {
                DamagedCopy damaged = new DamagedCopy(new SqliteStorage(copy, layout, loop, true), unreadFlag::delete);
                loop.execute(() -> requireNonNull(listener).accept(damaged));
            }
        }
    }

    @Override
    public void close() {
        wake();
        thread.shutdown();
        try {
            if (thread.awaitTermination(1, TimeUnit.MINUTES)) {
                closeDatabase();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void closeDatabase() {
        try {
            if (database != null) {
                database.close();
            }
        } catch (IOException e) {
            LOG.warn("{}", e.getMessage());
        }
        database = null;
    }
}

package anet.core.staticdata.release;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.store.RetainedRecords;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreTransaction;
import anet.core.staticdata.store.TableKeys;
import anet.module.ModuleContext;
import anet.module.Storage;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Drops the retained records that no kept release needs, the files of abandoned publishes, and on a full disk all history. */
final class HistorySweeper {
    private static final int SWEEP_TICKS = 5;
    private static final int PAGE_ROWS = 1000;

    /** A replaced file stays at least this long, so that a mirror can finish reading its release. */
    private static final long GRACE_MILLIS = 20_000;

    /** With less free space, the disk counts as nearly full. */
    private static final long MIN_FREE_BYTES = 64 << 20;

    /** @param next where the following page starts; null after the last */
    private record Swept(byte @Nullable [] next, boolean dropped, boolean graceRuns, boolean anyKept) {}

    private final ModuleContext context;
    private final Store store;
    private final Supplier<Predicate<FolderId>> inUse;
    private final Runnable shrank;
    private boolean due = true;
    private boolean running;
    private boolean hasHistory;
    private int ticks;
    private int pageRows = PAGE_ROWS;

    /** @param inUse gives the folders whose staged files must stay */
    HistorySweeper(ModuleContext context, Packs packs, Supplier<Predicate<FolderId>> inUse, Runnable shrank) {
        this.context = context;
        this.store = packs.store;
        this.inUse = inUse;
        this.shrank = shrank;
        packs.onFailedWrite(this::evictIfFull);
    }

    void sweepSoon() {
        due = true;
    }

    void sweepNow() {
        due = true;
        ticks = SWEEP_TICKS;
        tick();
    }

    void tick() {
        if (++ticks < SWEEP_TICKS || running) {
            return;
        }
        ticks = 0;
        if (due) {
            due = false;
            hasHistory = false;
            running = true;
            sweep(new byte[1]);
        } else {
            evictIfFull();
        }
    }

    private void sweep(byte[] from) {
        Predicate<FolderId> busy = inUse.get();
        int rows = pageRows;
        store.writeAlone(
                null,
                transaction -> sweep(transaction, from, rows, busy),
                swept -> {
                    pageRows = Math.min(PAGE_ROWS, 2 * rows);
                    due |= swept.graceRuns;
                    hasHistory |= swept.anyKept;
                    if (swept.dropped) {
                        shrank.run();
                    }
                    if (swept.next == null) {
                        running = false;
                        evictIfFull();
                    } else {
                        sweep(swept.next);
                    }
                },
                this::failed);
    }

    private static Swept sweep(StoreTransaction transaction, byte[] from, int limit, Predicate<FolderId> busy)
            throws IOException {
        List<RetainedRecords.Row> rows = transaction.retained.page(from, limit);
        Map<StoredFolder, Long> oldest = new HashMap<>();
        int dropped = 0;
        boolean graceRuns = false;
        for (RetainedRecords.Row row : rows) {
            boolean needed;
            if (row.isStaged()) {
                needed = busy.test(FolderId.of(row.service(), row.name()));
            } else {
                StoredFolder folder =
                        new StoredFolder(transaction, List.of(row.scope()), FolderId.of(row.service(), row.name()));
                if (!oldest.containsKey(folder)) {
                    oldest.put(folder, oldestKept(folder));
                }
                needed = row.replacedBy() > requireNonNull(oldest.get(folder));
                if (!needed && Math.abs(transaction.now - row.replacedMillis()) < GRACE_MILLIS) {
                    needed = true;
                    graceRuns = true;
                }
            }
            if (!needed) {
                transaction.retained.drop(row);
                dropped++;
            }
        }
        return new Swept(
                rows.size() < limit ? null : TableKeys.next(rows.get(limit - 1).key()),
                dropped > 0,
                graceRuns,
                dropped < rows.size());
    }

    private static long oldestKept(StoredFolder folder) throws IOException {
        try {
            return folder.history().oldest();
        } catch (Storage.DamagedException e) {
            throw e;
        } catch (IOException unreadableManifest) {
            return 0;
        }
    }

    private void evictIfFull() {
        if (hasHistory && !running) {
            running = true;
            store.read(
                    transaction -> {
                        try {
                            transaction.folder().requireRoom(MIN_FREE_BYTES);
                            return false;
                        } catch (AnetException full) {
                            return true;
                        }
                    },
                    full -> {
                        running = full;
                        if (full) {
                            context.log()
                                    .warn(
                                            "the disk is nearly full, so the earlier releases of published folders are dropped");
                            evict();
                        }
                    },
                    this::failed);
        }
    }

    private void evict() {
        int rows = pageRows;
        store.writeAlone(
                null,
                transaction -> transaction.retained.dropOldest(rows),
                any -> {
                    running = any;
                    hasHistory = any;
                    if (any) {
                        evict();
                    }
                },
                this::failed);
    }

    /** Freeing disk space needs some space first. On a nearly full disk, a smaller page still fits. */
    private void failed(AnetException error) {
        running = false;
        due = true;
        pageRows = Math.max(1, pageRows / 16);
        context.log().debug("cannot drop earlier releases: {}", error.getMessage());
    }
}

package anet.core.staticdata.store;

import anet.core.staticdata.chunk.ChunkStore;
import anet.module.ModuleContext;
import java.io.IOException;

/**
 * The store's background task. It expires records and collects unused chunks, in bounded rounds, until no work is left.
 */
public final class StoreMaintenance {
    private static final long AT_ONCE = Long.MIN_VALUE;
    private static final long NEXT_TICK = AT_ONCE + 1;

    private final ModuleContext context;
    private final Store store;
    private int roundChunks = ChunkStore.ROUND_CHUNKS;
    private boolean running;

    /** Until this wall-clock time there is nothing to do, unless something is written. */
    private long dueMillis = AT_ONCE;

    private long seenSubmissions;
    private String lastError = "";

    public StoreMaintenance(ModuleContext context, Store store) {
        this.context = context;
        this.store = store;
    }

    public void run() {
        if (running || (store.submissions() == seenSubmissions && context.wallMillis() < dueMillis)) {
            return;
        }
        running = true;
        dueMillis = AT_ONCE;
        int round = roundChunks;
        store.writeAlone(
                null,
                transaction -> runRound(transaction, round),
                due -> {
                    running = false;
                    dueMillis = due;
                    lastError = "";
                    roundChunks = Math.min(ChunkStore.ROUND_CHUNKS, 2 * round);
                    if (due == AT_ONCE) {
                        run();
                    }
                },
                error -> {
                    running = false;
                    // Freeing disk space needs some space first. On a nearly full disk, smaller rounds still fit.
                    roundChunks = Math.max(1, round / 16);
                    if (round > 1) {
                        run();
                    } else if (!lastError.equals(error.getMessage())) {
                        lastError = error.getMessage();
                        context.log().warn("cannot tidy the store: {}", lastError);
                    }
                });
        seenSubmissions = store.submissions();
    }

    /** Runs one round, and returns the time when the next round is due. */
    private static long runRound(StoreTransaction transaction, int roundChunks) throws IOException {
        if (transaction.expire() || transaction.chunks().collect(false, roundChunks)) {
            return AT_ONCE;
        }
        // Garbage is checked on every tick, because a reader unpins its chunks without a write.
        return transaction.chunks().hasGarbage() ? NEXT_TICK : transaction.nextExpiry();
    }
}

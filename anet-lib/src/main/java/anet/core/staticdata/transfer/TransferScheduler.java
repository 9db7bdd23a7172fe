package anet.core.staticdata.transfer;

import anet.core.staticdata.pack.ChunkWriter;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Store;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.Timer;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Schedules the {@link ValueTransfer}s that fetch one cluster's large values. Active transfers take turns at sending
 * requests, so a small value does not wait for a huge value.
 */
public final class TransferScheduler {
    private static final int MAX_ACTIVE = 512;
    /** While the records of unfinished transfers take this many bytes, no more records are fetched. */
    private static final long MAX_WAITING_BYTES = 4 << 20;

    private static final int OVERHEAD_BYTES = 1024;
    private static final Duration FLUSH_DELAY = Duration.ofMillis(100);

    final CoreModule.Context context;
    final Store store;
    final ChunkWriter writer;
    final String cluster;
    final FetchClaims claims;
    final TransferOwner owner;
    private final Map<Item, ValueTransfer> all = new HashMap<>();
    private final Set<ValueTransfer> active = new LinkedHashSet<>();
    private final Queue<ValueTransfer> waiting = new ArrayDeque<>();
    /** The chunks that some transfer is fetching, so that a chunk which several values share is fetched only once. */
    final Set<ChunkId> reserved = new HashSet<>();

    private long heldBytes;
    private boolean proceeding;
    private int awaitingFlush;
    private @Nullable Timer flushTimer;

    public TransferScheduler(
            CoreModule.Context context, Packs packs, String cluster, FetchClaims claims, TransferOwner owner) {
        this.context = context;
        this.store = packs.store;
        this.writer = packs.writer;
        this.cluster = cluster;
        this.claims = claims;
        this.owner = owner;
    }

    public void add(StaticRecord record, Connection source) {
        if (!all.containsKey(Item.of(record))) {
            ValueTransfer transfer = new ValueTransfer(this, record, source);
            all.put(transfer.item, transfer);
            waiting.add(transfer);
            heldBytes += record.bytes().length + OVERHEAD_BYTES;
            proceed();
        }
    }

    void remove(ValueTransfer transfer) {
        boolean hadRoom = hasRoom();
        all.remove(transfer.item);
        active.remove(transfer);

        heldBytes -= transfer.record.bytes().length + OVERHEAD_BYTES;
        if (!hadRoom && hasRoom()) {
            context.afterBatch(owner::resumePulling);
        }
    }

    public boolean hasRoom() {
        return heldBytes < MAX_WAITING_BYTES;
    }

    /** Lets the transfers go on, once the event loop has handled what else is ready. */
    void proceed() {
        if (!proceeding) {
            proceeding = true;
            context.afterBatch(this::takeTurns);
        }
    }

    /** Has the chunks committed, for a transfer that lacks nothing else. Transfers that are about to end share that commit. */
    void flushSoon() {
        if (awaitingFlush++ == 0) {
            flushTimer = context.schedule(FLUSH_DELAY, this::flush);
        }
    }

    private void flush() {
        if (flushTimer != null) {
            flushTimer.cancel();
            flushTimer = null;
            awaitingFlush = 0;
            writer.flush();
        }
    }

    private void takeTurns() {
        proceeding = false;
        for (boolean moved = true; moved; ) {
            while (active.size() < MAX_ACTIVE && !waiting.isEmpty()) {
                active.add(waiting.remove());
            }
            moved = false;
            for (ValueTransfer transfer : List.copyOf(active)) {
                if (transfer.proceed()) {
                    active.remove(transfer);
                    active.add(transfer);
                    moved = true;
                }
                moved |= transfer.isEnded();
            }
        }
        if (2 * awaitingFlush >= active.size()) {
            flush();
        }
    }

    public void tick() {
        if (!all.isEmpty()) {
            active.forEach(ValueTransfer::tick);
            proceed();
        }
    }

    public int count() {
        return all.size();
    }

    /** Ends all transfers; called when the cluster is removed from the configuration. */
    public void close() {
        waiting.clear();
        List.copyOf(all.values()).forEach(ValueTransfer::end);
    }
}

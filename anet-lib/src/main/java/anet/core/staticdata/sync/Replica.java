package anet.core.staticdata.sync;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.core.staticdata.pack.ChunkReader;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.transfer.ChunkFetcher;
import anet.core.staticdata.transfer.FetchClaims;
import anet.core.staticdata.transfer.TransferOwner;
import anet.core.staticdata.transfer.TransferScheduler;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import anet.packet.PacketType;
import anet.record.StaticRecord;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this node's copy of one cluster's records in sync with its neighbours. It holds the sync state for each link,
 * dispatches incoming packets, offers new records and schedules reconciliation.
 */
public final class Replica implements TransferOwner {
    public static final Duration TICK = Duration.ofSeconds(1);

    /** The mean time between reconciliations with a neighbour when nothing calls for one. */
    private static final int RECONCILE_INTERVAL_TICKS = 300;

    private static final int MAX_RECONCILE_INTERVAL_TICKS = 86_400;
    private static final int RETRY_TICKS = 5;
    private static final String HELD_BACK = "a filter of this node or of a neighbour keeps a part of it back";

    private final class Neighbour {
        final SyncServer server;
        final RecordFetcher fetcher;
        final ChunkFetcher chunks;
        final ReplicaProbe probe;
        int ticksToReconcile;
        /**
         * Whether bad data from this neighbour has been logged. It is logged only once, so that it cannot fill the log.
         */
        boolean warned;

        Neighbour(Connection connection) {
            server = new SyncServer(Replica.this, connection);
            fetcher = new RecordFetcher(Replica.this, connection);
            chunks = new ChunkFetcher(transfers, connection);
            probe = new ReplicaProbe(connection);
        }

        void reconcile() {
            // Each round finds the refused items again, so the more there are, the rarer the rounds.
            int mean = Math.min(
                    MAX_RECONCILE_INTERVAL_TICKS,
                    RECONCILE_INTERVAL_TICKS + fetcher.refused.size() + server.withheld.size());
            ticksToReconcile = context.random().nextInt(mean / 2, mean * 3 / 2);
            fetcher.restoreIncomplete();
            fetcher.reconciler.reconcile();
        }
    }

    final CoreModule.Context context;
    final Store store;
    final ChunkReader reader;
    public final String cluster;
    final FetchClaims claims = new FetchClaims(this::handOver);
    final RecentRecords recent = new RecentRecords();
    public final TransferScheduler transfers;
    private final SyncObstacles obstacles = new SyncObstacles();
    private final Map<Connection, Neighbour> neighbours = new LinkedHashMap<>();
    private final ReservedSweeper sweeper;
    private String lastError = "";
    private boolean wasOverQuota;
    /**
     * The delay before other neighbours are reconciled with after a failed delivery. It grows while items keep failing
     * to arrive, as when no neighbour has a good copy.
     */
    private int searchTicks = 1;

    private int ticksSinceFailure;

    private long lastWallMillis;

    /** The ticks since the clock was last seen to go back; or more than any retry waits. */
    private int ticksSinceSetBack = RECONCILE_INTERVAL_TICKS;

    public Replica(CoreModule.Context context, Packs packs, String cluster) {
        this.context = context;
        this.store = packs.store;
        this.reader = packs.reader;
        this.cluster = cluster;
        this.transfers = new TransferScheduler(context, packs, cluster, claims, this);
        this.sweeper = new ReservedSweeper(
                context,
                store,
                cluster,
                neighbours.keySet(),
                item -> neighbours.values().forEach(neighbour -> neighbour.fetcher.refused.add(item)));
    }

    public void opened(Connection connection) {
        Neighbour neighbour = new Neighbour(connection);
        neighbours.put(connection, neighbour);
        neighbour.reconcile();
    }

    public void lost(Connection connection) {
        Neighbour neighbour = requireNonNull(neighbours.remove(connection));
        neighbour.server.close();
        neighbour.fetcher.close();
        neighbour.chunks.giveUp();
    }

    public void writable(Connection connection) {
        requireNonNull(neighbours.get(connection)).server.proceed();
    }

    public void packet(Connection from, Aep packet) {
        Neighbour neighbour = requireNonNull(neighbours.get(from));
        if (packet.type() == PacketType.RECORD) {
            obstacles.busy();
            neighbour.fetcher.record(packet);
        } else if (packet.type() == PacketType.CHUNK) {
            neighbour.chunks.chunk(packet);
        } else {
            message(neighbour, SyncMessage.read(packet.data()));
        }
    }

    public void filtered(Connection from, Aep packet) {
        Neighbour neighbour = requireNonNull(neighbours.get(from));
        if (packet.type() == PacketType.CHUNK) {
            neighbour.chunks.arriving().ifPresent(item -> heldBack(neighbour, item));
        } else if (packet.type() == PacketType.RECORD) {
            try {
                heldBack(neighbour, Item.of(StaticRecord.parse(packet.data().rest())));
            } catch (MalformedException e) {
                context.reportBroken(from, "malformed data: " + e.getMessage());
            }
        }
    }

    private void heldBack(Neighbour neighbour, Item item) {
        neighbour.fetcher.refused.add(item);
        obstacles.add(item.version(), HELD_BACK);
    }

    /** Forgets which items were refused or withheld, since the changed filter may pass them. */
    public void filterChanged() {
        obstacles.clear();
        neighbours.forEach((connection, neighbour) -> {
            if (neighbour.fetcher.refused.forget()) {
                reconcileWithin(neighbour, 1);
            }
            if (neighbour.server.withheld.forget()) {
                new SyncMessage.LookAgain().sendTo(connection);
            }
        });
    }

    private void message(Neighbour neighbour, @Nullable SyncMessage message) {
        if (message instanceof SyncMessage.Offer offer) {
            neighbour.fetcher.offered(offer.items());
        } else if (message instanceof SyncMessage.LookAgain) {
            neighbour.fetcher.refused.forget();
            obstacles.clear();
            neighbour.reconcile();
        } else if (message instanceof SyncMessage.Withheld withheld) {
            withheld.items().forEach(item -> heldBack(neighbour, item));
        } else if (message instanceof SyncMessage.Answer answer) {
            neighbour.fetcher.reconciler.answered(answer);
        } else if (message instanceof SyncMessage.Fetched fetched) {
            neighbour.fetcher.fetched(fetched.handled());
        } else if (message instanceof SyncMessage.ChunksFetched) {
            neighbour.chunks.fetched();
        } else if (message instanceof SyncMessage.Held held) {
            neighbour.probe.answered(held.items());
        } else if (message != null) {
            neighbour.server.request(message);
        }
    }

    public void offer(StaticRecord record, @Nullable Connection source) {
        Item item = Item.of(record);
        sweeper.stored(record);
        Neighbour holder = neighbours.get(source);
        // Only records that did not come from a neighbour are cached: the other neighbours mostly get such a record
        // elsewhere. A record that expires is not cached, since it may be emptied.
        if (source == null && !neighbours.isEmpty() && record.info().expires() == null) {
            recent.add(item, record);
        }
        for (Neighbour neighbour : neighbours.values()) {
            if (neighbour != holder) {
                neighbour.server.offer(item);
            }
        }
    }

    private boolean handOver(Connection connection, Item item) {
        Neighbour neighbour = neighbours.get(connection);
        return neighbour != null && neighbour.fetcher.inherit(item);
    }

    /**
     * A clock that was ahead has emptied records that had not expired. When it is set back, the neighbours are asked for
     * them after 1, 2, 4, 8 and so on ticks, since a neighbour may first have to get them back itself. Later,
     * each reconciliation asks.
     */
    private void watchClock() {
        long now = context.wallMillis();
        ticksSinceSetBack = now < lastWallMillis ? 1 : Math.min(ticksSinceSetBack + 1, RECONCILE_INTERVAL_TICKS);
        lastWallMillis = now;
        if (Integer.bitCount(ticksSinceSetBack) == 1) {
            neighbours.values().forEach(neighbour -> neighbour.fetcher.restoreIncomplete());
        }
    }

    public void askWhoHolds(Item item, Consumer<NodeId> ifHeld) {
        neighbours.forEach((connection, neighbour) -> neighbour.probe.ask(List.of(item), held -> {
            if (held) {
                ifHeld.accept(requireNonNull(connection.peer()));
            }
        }));
    }

    /** The neighbours whose version answers no questions. */
    public Map<NodeId, ReplicaProbe> oldNeighbours() {
        Map<NodeId, ReplicaProbe> old = new LinkedHashMap<>();
        neighbours.forEach((connection, neighbour) -> {
            if (connection.protocolVersion() < 3) {
                old.put(requireNonNull(connection.peer()), neighbour.probe);
            }
        });
        return old;
    }

    @Override
    public @Nullable ChunkFetcher chunkFetcher(Connection connection) {
        Neighbour neighbour = neighbours.get(connection);
        return neighbour == null || neighbour.chunks.isSilent() ? null : neighbour.chunks;
    }

    @Override
    public void resumePulling() {
        neighbours.values().forEach(neighbour -> neighbour.fetcher.proceed());
    }

    /**
     * Reconciles again soon: one neighbour did not deliver, and other neighbours' offers of the same items were ignored
     * meanwhile.
     */
    @Override
    public void lookElsewhere(@Nullable Connection failed) {
        neighbours.forEach((connection, neighbour) ->
                reconcileWithin(neighbour, connection.equals(failed) ? FetchClaims.TIMEOUT_TICKS : searchTicks));
        if (ticksSinceFailure > 0) {
            searchTicks = Math.min(searchTicks + 1, FetchClaims.TIMEOUT_TICKS);
        }
        ticksSinceFailure = 0;
    }

    private static void reconcileWithin(Neighbour neighbour, int ticks) {
        neighbour.ticksToReconcile = Math.min(neighbour.ticksToReconcile, ticks);
    }

    @Override
    public void refused(String counter, Connection from, String reason) {
        context.dropped(counter, 1);
        Neighbour neighbour = neighbours.get(from);
        if (neighbour != null && !neighbour.warned) {
            neighbour.warned = true;
            context.log()
                    .warn(
                            "dropped data from {}, and will only count any more: {}",
                            requireNonNull(from.peer()).brief(),
                            reason);
        }
    }

    /** Counts a record that did not fit the quota. It is sought again once the store has shrunk. */
    @Override
    public void overQuota(Item item) {
        context.dropped("overQuota", 1);
        wasOverQuota = true;
        obstacles.add(item.version(), store.overQuota().getMessage());
        logError(store.overQuota());
    }

    /** Whatever was lost to the error is found again by reconciliation. */
    @Override
    public void storeFailed(AnetException error) {
        logError(error);
        obstacles.storeFailed(error.getMessage());
        reconcileSoon(RETRY_TICKS);
    }

    public void reconcileSoon(int ticks) {
        neighbours.values().forEach(neighbour -> reconcileWithin(neighbour, ticks));
    }

    private void logError(AnetException error) {
        if (!lastError.equals(error.getMessage())) {
            lastError = error.getMessage();
            context.log().error("cannot keep up with cluster {}: {}", cluster, lastError);
        }
    }

    /** Called when the quota may have room again, as after a delete or an expiry; seeks records that did not fit. */
    public void shrank() {
        if (wasOverQuota) {
            wasOverQuota = false;
            obstacles.clear();
            reconcileSoon(1);
        }
    }

    public void tick() {
        searchTicks = ++ticksSinceFailure > 2 * searchTicks ? 1 : searchTicks;
        sweeper.sweepIfDue();
        claims.tick();
        watchClock();
        transfers.tick();
        recent.tick();
        obstacles.tick(!isFetching());
        for (Neighbour neighbour : neighbours.values()) {
            neighbour.chunks.tick();
            if (--neighbour.ticksToReconcile <= 0) {
                neighbour.reconcile();
            }
        }
    }

    private boolean isFetching() {
        return syncing() > 0 || transfers.count() > 0;
    }

    /** Why records of that version or an earlier one cannot be had; empty if nothing is known to be in the way. */
    public String obstacle(long version) {
        return obstacles.explain(version, isFetching());
    }

    /** Whether a filter has kept back a record of that version, and no neighbour is delivering anything. */
    public boolean isHeldBack(long version) {
        return !isFetching() && obstacles.has(version, HELD_BACK);
    }

    /** The number of neighbours from which records are being sought or fetched. */
    public long syncing() {
        return neighbours.values().stream()
                .filter(neighbour -> neighbour.fetcher.busy())
                .count();
    }
}

package anet.core.staticdata;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.PacketType;
import anet.record.StaticRecord;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** This node's copy of one cluster's records, and the neighbours with which it is kept equal. */
final class Replica {
    static final Duration TICK = Duration.ofSeconds(1);
    /** The mean time between reconciliations with a neighbour when nothing calls for one. */
    private static final int ROUTINE_TICKS = 300;

    private static final int RETRY_TICKS = 5;

    private static final class Neighbour {
        final Server server;
        final Puller puller;
        int ticksToReconcile;

        Neighbour(Server server, Puller puller) {
            this.server = server;
            this.puller = puller;
        }
    }

    final CoreModule.Context context;
    final Store store;
    final String cluster;
    private final Map<Connection, Neighbour> neighbours = new LinkedHashMap<>();
    /** Items on their way, so that each is fetched from one neighbour only. */
    private final Map<Item, Puller> claims = new HashMap<>();

    private String lastStoreError = "";

    Replica(CoreModule.Context context, Store store, String cluster) {
        this.context = context;
        this.store = store;
        this.cluster = cluster;
    }

    void opened(Connection connection) {
        Neighbour neighbour = new Neighbour(new Server(this, connection), new Puller(this, connection));
        neighbours.put(connection, neighbour);
        reconcile(neighbour);
    }

    void lost(Connection connection) {
        Neighbour neighbour = requireNonNull(neighbours.remove(connection));
        neighbour.server.close();
        neighbour.puller.close();
    }

    void writable(Connection connection) {
        requireNonNull(neighbours.get(connection)).server.proceed();
    }

    void packet(Connection from, Aep packet) {
        Neighbour neighbour = requireNonNull(neighbours.get(from));
        if (packet.type() == PacketType.RECORD) {
            neighbour.puller.record(packet);
            return;
        }
        SyncMessage message = SyncMessage.read(packet.data());
        if (message instanceof SyncMessage.Offer offer) {
            neighbour.puller.offered(offer.items());
        } else if (message instanceof SyncMessage.LookAgain) {
            reconcile(neighbour);
        } else if (message instanceof SyncMessage.Answer answer) {
            neighbour.puller.explorer.answered(answer);
        } else if (message instanceof SyncMessage.Fetched fetched) {
            neighbour.puller.fetched(fetched.handled());
        } else if (message != null) {
            neighbour.server.request(message);
        }
    }

    void stored(StaticRecord record, @Nullable Connection source) {
        lastStoreError = "";
        Item item = Item.of(record);
        Neighbour holder = neighbours.get(source);
        for (Neighbour neighbour : neighbours.values()) {
            if (neighbour != holder) {
                neighbour.server.offer(item);
            }
        }
    }

    boolean isClaimed(Item item) {
        return claims.containsKey(item);
    }

    boolean claim(Item item, Puller puller) {
        return claims.putIfAbsent(item, puller) == null;
    }

    void release(Item item, Puller puller) {
        claims.remove(item, puller);
    }

    /** One neighbour did not deliver what it claimed, and the others' offers of the same were passed over. */
    void lookElsewhere(Puller failed) {
        for (Neighbour neighbour : neighbours.values()) {
            if (neighbour.puller != failed) {
                neighbour.ticksToReconcile = 1;
            }
        }
    }

    void refused(Puller puller, Connection from, String reason) {
        context.dropped("badRecord", 1);
        context.log()
                .warn(
                        "dropped a record from {}: {}",
                        requireNonNull(from.peer()).brief(),
                        reason);
        lookElsewhere(puller);
    }

    /** Whatever was lost to the error is found again by reconciliation. */
    void storeFailed(AnetException error) {
        if (!lastStoreError.equals(error.getMessage())) {
            lastStoreError = error.getMessage();
            context.log().error("cannot keep up with cluster {}: {}", cluster, lastStoreError);
        }
        neighbours
                .values()
                .forEach(neighbour -> neighbour.ticksToReconcile = Math.min(neighbour.ticksToReconcile, RETRY_TICKS));
    }

    void tick() {
        for (Neighbour neighbour : neighbours.values()) {
            neighbour.puller.tick();
            if (--neighbour.ticksToReconcile <= 0) {
                reconcile(neighbour);
            }
        }
    }

    private void reconcile(Neighbour neighbour) {
        neighbour.ticksToReconcile = context.random().nextInt(ROUTINE_TICKS / 2, ROUTINE_TICKS * 3 / 2);
        neighbour.puller.explorer.reconcile();
    }

    /** The number of neighbours from which something is being sought or fetched. */
    long syncing() {
        return neighbours.values().stream()
                .filter(neighbour -> neighbour.puller.busy())
                .count();
    }
}

package anet.core.staticdata.sync;

import static java.util.Objects.requireNonNull;

import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.ReservedQuota;
import anet.core.staticdata.store.Store;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.NodeId;
import anet.packet.Services;
import anet.record.StaticRecord;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/** Applies the {@link ReservedQuota} to one cluster: once at the start, and again whenever some MiB of such records have come. */
final class ReservedSweeper {
    private static final long SWEEP_AFTER_BYTES = 4 << 20;

    private final CoreModule.Context context;
    private final Store store;
    private final String cluster;
    private final Set<Connection> links;
    private final Consumer<Item> removed;
    private long newBytes = SWEEP_AFTER_BYTES;
    private boolean running;

    /**
     * @param links a live view of the cluster's open links
     * @param removed is told of each record that has gone, so that it is not fetched again
     */
    ReservedSweeper(
            CoreModule.Context context, Store store, String cluster, Set<Connection> links, Consumer<Item> removed) {
        this.context = context;
        this.store = store;
        this.cluster = cluster;
        this.links = links;
        this.removed = removed;
    }

    void stored(StaticRecord record) {
        if (record.info().service() > Services.LAST) {
            newBytes += ReservedQuota.cost(record);
            sweepIfDue();
        }
    }

    void sweepIfDue() {
        if (running || newBytes < SWEEP_AFTER_BYTES) {
            return;
        }
        running = true;
        newBytes = 0;
        Set<NodeId> kept = new HashSet<>(Set.of(context.nodeKey().verifyingKey().nodeId()));
        links.forEach(link -> kept.add(requireNonNull(link.peer())));
        store.writeAlone(
                null,
                transaction -> ReservedQuota.sweep(transaction, cluster, kept),
                sweep -> {
                    running = false;
                    newBytes += sweep.unfinished() ? SWEEP_AFTER_BYTES : 0;
                    context.dropped("reservedOverflow", sweep.removed().size());
                    sweep.removed().forEach(removed);
                },
                error -> {
                    running = false;
                    context.log()
                            .warn("cannot sweep the reserved services of cluster {}: {}", cluster, error.getMessage());
                });
    }
}

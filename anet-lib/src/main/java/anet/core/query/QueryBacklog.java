package anet.core.query;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.Bundle;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Queues the queries for one receiver, which is a neighbour or a listener. While the receiver keeps up, the backlog
 * holds each query's {@link PendingAck}, which slows the senders. Once the receiver is stalled, the backlog releases
 * them all, and sheds queries beyond a limit.
 */
abstract class QueryBacklog {
    static final Duration TICK = Duration.ofMillis(500);
    /** A receiver that is alive but makes no progress for this many ticks counts as stalled too. */
    private static final int OVERDUE_TICKS = 120;

    private static final long CONGESTED_BYTES = 2 << 20;
    private static final long STALLED_LIMIT_BYTES = 4 << 20;
    /** Senders slow down long before this, unless there are hundreds or they ignore the protocol. */
    private static final long LIMIT_BYTES = 16 << 20;

    private static final class Waiting {
        final Aep query;

        @Nullable
        PendingAck pending;

        Waiting(Aep query, @Nullable PendingAck pending) {
            this.query = query;
            this.pending = pending;
        }

        /**
         * Empty for all queries whose sources no longer wait for them. These count as a single source, or a flood could
         * hide by changing links.
         */
        Optional<PendingAck.Source> source() {
            return pending == null || pending.source.isGone() ? Optional.empty() : Optional.of(pending.source);
        }

        void release() {
            if (pending != null) {
                pending.release();
                pending = null;
            }
        }
    }

    final CoreModule.Context context;
    private final ArrayDeque<Waiting> backlog = new ArrayDeque<>();
    private long backlogBytes;
    private int silentTicks;
    private int ticksWithoutProgress;
    private boolean stalled;

    QueryBacklog(CoreModule.Context context) {
        this.context = context;
    }

    abstract boolean ready();

    /** Passes the query on, and takes over the hold on {@code pending}. */
    abstract void transmit(Aep query, @Nullable PendingAck pending);

    /** A query was shed. */
    abstract void missed(Aep query);

    /** Tells the receiver how many queries it missed. The notice is small, and does not wait for room. */
    abstract void reportMissed();

    abstract @Nullable Connection connection();

    /** Whether queries that have left the backlog still await the receiver's acknowledgement. */
    abstract boolean awaitsAcks();

    /** Called when the receiver has just stalled. The subclass must release every {@link PendingAck} that it holds. */
    abstract void stalling();

    final void offer(Aep query, PendingAck pending) {
        PendingAck held = stalled ? null : pending.hold();
        if (backlog.isEmpty() && ready()) {
            transmit(query, held);
            return;
        }
        backlog.add(new Waiting(query, held));
        backlogBytes += PendingAck.cost(query);
        pending.congested |= !stalled && backlogBytes > CONGESTED_BYTES;
        if (backlogBytes > (stalled ? STALLED_LIMIT_BYTES : LIMIT_BYTES)) {
            shed();
        }
    }

    final void drain() {
        while (!backlog.isEmpty() && ready()) {
            Waiting next = backlog.remove();
            backlogBytes -= PendingAck.cost(next.query);
            transmit(next.query, next.pending);
        }
    }

    /** Drops many at a time, so that choosing the victims costs little per query. */
    private void shed() {
        Set<Optional<PendingAck.Source>> heaviest = heaviestSources();
        List<Aep> queries = backlog.stream()
                .filter(waiting -> heaviest.contains(waiting.source()))
                .map(waiting -> waiting.query)
                .toList();
        BitSet victims = context.shed(
                connection(), queries, queries.stream().mapToLong(Aep::size).sum() / 4);
        List<Waiting> before = List.copyOf(backlog);
        backlog.clear();
        int index = 0;
        for (Waiting waiting : before) {
            if (heaviest.contains(waiting.source()) && victims.get(index++)) {
                backlogBytes -= PendingAck.cost(waiting.query);
                context.dropped("queryShed", Bundle.count(waiting.query));
                missed(waiting.query);
                waiting.release();
            } else {
                backlog.add(waiting);
            }
        }
        reportMissed();
    }

    /**
     * The fewest sources that make up half of the backlog. Only they lose queries, so a flood does not hurt
     * well-behaved senders.
     */
    private Set<Optional<PendingAck.Source>> heaviestSources() {
        Map<Optional<PendingAck.Source>, Long> loads = new LinkedHashMap<>();
        backlog.forEach(waiting -> loads.merge(waiting.source(), (long) PendingAck.cost(waiting.query), Long::sum));
        List<Map.Entry<Optional<PendingAck.Source>, Long>> ranked = new ArrayList<>(loads.entrySet());
        ranked.sort(Map.Entry.comparingByValue(Comparator.reverseOrder()));
        Set<Optional<PendingAck.Source>> heaviest = new HashSet<>();
        for (long bytes = 0; 2 * bytes < backlogBytes; ) {
            Map.Entry<Optional<PendingAck.Source>, Long> next = ranked.get(heaviest.size());
            heaviest.add(next.getKey());
            bytes += next.getValue();
        }
        return heaviest;
    }

    /** @param progress whether the receiver took queries, or only said that it waits for others */
    final void heard(boolean progress) {
        silentTicks = 0;
        ticksWithoutProgress = progress ? 0 : ticksWithoutProgress;
    }

    final boolean stalled() {
        return stalled;
    }

    final void recovered() {
        stalled = false;
    }

    final boolean drained() {
        return backlog.isEmpty();
    }

    /** Time is counted in ticks, so that a pause of this node's own is not held against anybody. */
    void tick(int graceTicks) {
        if (stalled || (backlog.isEmpty() && !awaitsAcks())) {
            heard(true);
        } else if (++silentTicks > graceTicks || ++ticksWithoutProgress > OVERDUE_TICKS) {
            context.log().warn("{} is stalled: senders no longer wait for it", this);
            stall();
        }
    }

    private void stall() {
        stalled = true;
        stalling();
        backlog.forEach(Waiting::release);
    }

    /** Closes the backlog. Returns how many queries are not known to have arrived. */
    long close() {
        stall();
        long queries = backlog.stream()
                .mapToLong(waiting -> Bundle.count(waiting.query))
                .sum();
        backlog.clear();
        return queries;
    }
}

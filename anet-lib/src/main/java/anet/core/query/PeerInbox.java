package anet.core.query;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.Bundle;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Takes the queries and announcements of one neighbour, and floods them in the order in which they came. It asks for an
 * announced query unless another neighbour has been asked, and what follows on the link waits until that query has been
 * seen. That keeps a sender's order whichever links its queries come by.
 *
 * <p>The first neighbour to announce a query is the one that is asked, so the inboxes never wait for each other in a
 * circle.
 */
final class PeerInbox {
    static final int REQUEST = 4;

    /** How long this waits for a neighbour that was asked, before it asks its own too. */
    private static final int PATIENCE_TICKS = 2;

    /** For how long the other inboxes no longer wait for a neighbour that has kept them waiting. */
    private static final int DISTRUST_TICKS = 60;

    /** What the inboxes of one cluster share. */
    static final class Requests {
        /** By the id of a packet's first query. */
        private final Map<Long, PeerInbox> askedOf = new HashMap<>();

        /** The inboxes in which anything waits. */
        private final Set<PeerInbox> waiting = new LinkedHashSet<>();

        /** Floods all that no longer waits for an earlier query. */
        void advance() {
            for (boolean moved = !waiting.isEmpty(); moved; ) {
                moved = false;
                for (PeerInbox inbox : List.copyOf(waiting)) {
                    moved |= inbox.advance();
                }
            }
        }
    }

    /** A query or a bundle, which came whole or was announced. */
    private static final class Entry {
        final long id;
        final PendingAck pending;

        /** A filter on either side may have split a bundle, and dropped some of its queries. */
        final List<Aep> packets = new ArrayList<>(1);

        int missingQueries;
        int missingBytes;
        boolean asked;

        Entry(long id, PendingAck pending) {
            this.id = id;
            this.pending = pending;
        }
    }

    private final CoreModule.Context context;
    private final Flooder flood;
    private final PeerBacklog peer;
    private final String cluster;
    private final Requests requests;
    private final LinkPreference preference;
    private final Queue<Entry> queue = new ArrayDeque<>();

    /** Announced since the last batch of input. They are asked for after it, as they may come whole in it. */
    private final List<Entry> fresh = new ArrayList<>();

    /** The entries that this neighbour has been asked for, by id. */
    private final NavigableMap<Long, Entry> asked = new TreeMap<>();

    private long trustedFromTick;

    PeerInbox(CoreModule.Context context, Flooder flood, PeerBacklog peer) {
        this.context = context;
        this.flood = flood;
        this.peer = peer;
        this.cluster = peer.connection().cluster();
        this.requests = flood.requests(cluster);
        this.preference = new LinkPreference(context, peer.connection());
    }

    /** A query or a bundle has come. */
    void received(Aep query) {
        long id = query.fields().i64();
        PendingAck pending = peer.acks.issue(Bundle.count(query), PendingAck.cost(query), flood.now());
        Entry wanted = askedFor(id);
        if (wanted != null) {
            supplied(wanted, pending);
            wanted.packets.add(query);
        } else if (peer.acks.isFlooding()) {
            flood.refuse(query, peer, pending);
        } else {
            boolean seen = flood.hasSeen(cluster, id, pending.queries);
            preference.brought(query.size(), seen || isAskedOfAny(id));
            if (seen || queue.isEmpty()) {
                flood.relay(query, peer, pending);
            } else {
                enqueue(id, pending).packets.add(query);
            }
        }
        requests.advance();
    }

    /** A query has come, and the filter has dropped it. */
    void filtered(Aep query) {
        PendingAck pending = peer.acks.issue(1, PendingAck.cost(query), flood.now());
        Entry wanted = query.fields().remaining() < Long.BYTES
                ? null
                : askedFor(query.fields().i64());
        if (wanted == null) {
            pending.release();
        } else {
            supplied(wanted, pending);
            requests.advance();
        }
    }

    private boolean isAskedOfAny(long id) {
        return requests.askedOf.containsKey(id);
    }

    private @Nullable Entry askedFor(long id) {
        Map.Entry<Long, Entry> below = asked.floorEntry(id);
        return below != null && Long.compareUnsigned(id - below.getKey(), below.getValue().pending.queries) < 0
                ? below.getValue()
                : null;
    }

    /** What was asked for is acknowledged at once: its announcement holds the sender back. */
    private static void supplied(Entry wanted, PendingAck packet) {
        wanted.missingQueries -= packet.queries;
        wanted.missingBytes -= packet.costBytes;
        packet.release();
        if (wanted.missingQueries < 0 || wanted.missingBytes < 0) {
            throw new MalformedException("it sends more than it announced");
        }
    }

    void announced(ByteReader in) {
        while (in.remaining() > 0) {
            long id = in.i64();
            int count = in.u8();
            int bytes = in.count(Aep.MAX_BYTES);
            if (bytes < Announcer.SMALLEST_BYTES
                    || count < 1
                    || count > Bundle.MAX_QUERIES
                    || (count > 1 && id % Bundle.MAX_QUERIES != 0)) {
                throw new MalformedException("it announces an impossible packet");
            }
            PendingAck pending = peer.acks.issue(count, PendingAck.cost(count, bytes), flood.now());
            boolean seen = flood.hasSeen(cluster, id, count);
            preference.brought(bytes, seen || isAskedOfAny(id));
            if (seen) {
                pending.release();
            } else if (peer.acks.isFlooding()) {
                context.dropped("queryFlood", count);
                pending.congested = true;
                pending.release();
            } else {
                awaitAnnounced(enqueue(id, pending));
            }
        }
    }

    private Entry enqueue(long id, PendingAck pending) {
        Entry entry = new Entry(id, pending);
        queue.add(entry);
        requests.waiting.add(this);
        return entry;
    }

    private void awaitAnnounced(Entry entry) {
        entry.missingQueries = entry.pending.queries;
        entry.missingBytes = entry.pending.costBytes;
        if (fresh.isEmpty()) {
            context.afterBatch(() -> {
                ask(fresh, false);
                fresh.clear();
                requests.advance();
            });
        }
        fresh.add(entry);
    }

    /** @param anyway whether to ask even for what another neighbour has been asked for */
    private void ask(Collection<Entry> entries, boolean anyway) {
        ByteWriter request = new ByteWriter().u8(REQUEST);
        for (Entry entry : entries) {
            if (entry.missingQueries > 0 && !entry.asked && (anyway || !isAskedOfAny(entry.id)) && !isSeen(entry)) {
                entry.asked = true;
                asked.put(entry.id, entry);
                request.varint(entry.pending.sequence);
                if (flood.now() >= trustedFromTick) {
                    requests.askedOf.putIfAbsent(entry.id, this);
                }
            }
        }
        if (request.size() > 1) {
            peer.connection().send(Connection.Lane.CONTROL, Aep.control(PacketType.QUERY_FLOW, request));
        }
    }

    private boolean isSeen(Entry entry) {
        return flood.hasSeen(cluster, entry.id, entry.pending.queries);
    }

    /** Returns whether anything was flooded. */
    private boolean advance() {
        boolean flooded = false;
        while (!queue.isEmpty() && (queue.element().missingQueries == 0 || isSeen(queue.element()))) {
            flooded |= !queue.element().packets.isEmpty();
            finish(queue.remove());
        }
        Entry head = queue.peek();
        if (head == null) {
            requests.waiting.remove(this);
        } else if (!head.asked && fresh.isEmpty() && !isAskedOfAny(head.id)) {
            ask(queue, true);
        }
        return flooded;
    }

    private void finish(Entry entry) {
        forget(entry);
        entry.missingQueries = 0;
        entry.packets.forEach(query -> flood.relay(query, peer, entry.pending.hold()));
        entry.pending.release();
    }

    private void forget(Entry entry) {
        if (entry.asked) {
            asked.remove(entry.id, entry);
            requests.askedOf.remove(entry.id, this);
        }
    }

    void tick() {
        preference.tick();
        Entry head = queue.peek();
        if (head == null) {
            return;
        }
        if (!head.asked && flood.now() - head.pending.issuedTick > PATIENCE_TICKS) {
            PeerInbox slow = requests.askedOf.get(head.id);
            if (slow != null) {
                slow.trustedFromTick = flood.now() + DISTRUST_TICKS;
            }
            ask(queue, true);
        }
        // Behind a query that never comes, one that has been seen could wait until its id is forgotten.
        List<Entry> seen = queue.stream().filter(this::isSeen).toList();
        queue.removeIf(this::isSeen);
        seen.forEach(this::finish);
        requests.advance();
    }

    /** The link has ended. What has come is flooded now, and other neighbours are asked for the rest. */
    void close() {
        queue.forEach(this::finish);
        queue.clear();
        fresh.clear();
        requests.waiting.remove(this);
        requests.advance();
    }
}

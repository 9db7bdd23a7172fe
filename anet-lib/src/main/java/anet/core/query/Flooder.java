package anet.core.query;

import anet.base.Json;
import anet.core.query.question.Questions;
import anet.core.query.question.Subscriptions;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.TaggedQueries;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.Bundle;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.PacketType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Floods queries. It passes each query once to every local listener, and to every neighbour except the one that the
 * query came from.
 */
final class Flooder implements Questions.Flood {
    /** Each cluster remembers at least this many ids, in at most 52 MiB. */
    static final int SEEN_CAPACITY = 1 << 20;

    /** A time to live from here up means everybody. Nodes of the first version start at twice this or more, and count down. */
    private static final int UNLIMITED_TTL = 8192;

    private static final class Scope {
        final SeenQueries seen;
        final List<PeerBacklog> peers = new ArrayList<>();
        final PeerInbox.Requests requests = new PeerInbox.Requests();

        Scope(SeenQueries seen) {
            this.seen = seen;
        }
    }

    private final CoreModule.Context context;
    private final Map<String, Scope> clusters = new LinkedHashMap<>();
    private final Map<Client, ListenerBacklog> listeners = new LinkedHashMap<>();
    private final Map<FormatTag, TaggedQueries.Receiver> claims = new HashMap<>();
    final Subscriptions subscriptions = new Subscriptions();
    final Questions questions;
    private long now;
    private long passed;
    private long duplicates;

    Flooder(CoreModule.Context context) {
        this.context = context;
        this.questions = new Questions(context, subscriptions, this);
    }

    /** The time, in ticks. */
    long now() {
        return now;
    }

    /** Delivers and forwards what a neighbour has sent. Takes over the caller's hold on {@code pending}. */
    void relay(Aep query, PeerBacklog from, PendingAck pending) {
        spread(query.fields().i64(), query, targets(query, from), from, pending);
    }

    private List<String> targets(Aep query, PeerBacklog from) {
        String cluster = from.connection().cluster();
        return Questions.isEnvelope(query) ? List.of(cluster) : context.spread(cluster, query.service());
    }

    /**
     * Delivers and forwards a query or a bundle. Takes over the caller's hold on {@code pending}.
     *
     * @param query with the number of links that it may still cross as its time to live
     */
    void spread(long id, Aep query, List<String> targets, @Nullable PeerBacklog from, PendingAck pending) {
        int count = Bundle.count(query);
        if (count > 1 && isPartlyKnown(id, count)) {
            for (Aep part : Bundle.split(query)) {
                spread(part.fields().i64(), part, targets, from, pending.hold());
            }
            pending.release();
            return;
        }
        boolean passOn = query.ttl() > 0;
        if (query.format().value() == 0) {
            deliver(id, query, targets, pending);
        } else {
            passOn &= scope(targets.get(0)).seen.known(id, 1) == 0 && handOver(query, from);
        }
        Aep onward = null;
        boolean fresh = false;
        for (String cluster : targets) {
            Scope scope = scope(cluster);
            SeenQueries.Sighting sighting = scope.seen.see(id, count, query.ttl());
            fresh |= sighting == SeenQueries.Sighting.NEW;
            if (sighting == SeenQueries.Sighting.DUPLICATE || !passOn) {
                continue;
            }
            for (PeerBacklog peer : scope.peers) {
                peer.passing(count);
                if (peer != from) {
                    onward = onward == null ? onward(query) : onward;
                    peer.offer(onward, pending);
                }
            }
        }
        passed += fresh ? count : 0;
        duplicates += fresh ? 0 : count;
        pending.release();
    }

    /** A query for everybody always leaves with the highest time to live, which so tells nothing of how far it has come. */
    private static Aep onward(Aep query) {
        int ttl = query.ttl() >= UNLIMITED_TTL ? Aep.MAX_TTL : query.ttl() - 1;
        return ttl == query.ttl() ? query : query.withTtl(ttl);
    }

    /** Some of a bundle's queries may have arrived before it, by a route on which the bundle was split. */
    private boolean isPartlyKnown(long id, int count) {
        for (Scope scope : clusters.values()) {
            if (scope.seen.known(id, count) % count != 0) {
                return true;
            }
        }
        return false;
    }

    /**
     * Sheds an incoming query, and tells the listeners and neighbours that miss it. Another neighbour may still bring
     * the query.
     */
    void refuse(Aep query, PeerBacklog from, PendingAck pending) {
        context.dropped("queryFlood", pending.queries);
        missed(from.connection().cluster(), query.service(), pending.queries);
        for (String cluster : targets(query, from)) {
            for (PeerBacklog peer : peers(cluster)) {
                if (peer != from) {
                    peer.missed(query);
                }
            }
        }
        pending.congested = true;
        pending.release();
    }

    void claim(TaggedQueries claim) {
        claims.put(claim.tag(), claim.receiver());
    }

    /** Returns whether the module that claimed the query's tag lets it go on. */
    private boolean handOver(Aep query, @Nullable PeerBacklog from) {
        if (Questions.isEnvelope(query)) {
            return from == null || questions.openEnvelope(from.connection().cluster(), query);
        }
        TaggedQueries.Receiver receiver = claims.get(query.format());
        return receiver != null
                && receiver.received(
                        from == null ? null : from.connection(),
                        query.service(),
                        query.data().rest());
    }

    private void deliver(long id, Aep query, List<String> targets, PendingAck pending) {
        String topic = ListenerBacklog.topicOf(query);
        subscriptions.saw(topic);
        for (String group : context.groups()) {
            List<Client> clients = context.listeners(group, query.service());
            if (!clients.isEmpty() && isNewTo(context.clustersOf(group, query.service()), id, targets)) {
                for (Client client : clients) {
                    if (subscriptions.takesQuery(client, topic)) {
                        listener(client).offer(query, pending);
                    }
                }
            }
        }
    }

    private boolean isNewTo(List<String> groupClusters, long id, List<String> targets) {
        boolean reached = false;
        for (String cluster : groupClusters) {
            if (scope(cluster).seen.known(id, 1) > 0) {
                return false;
            }
            reached |= targets.contains(cluster);
        }
        return reached;
    }

    /** Tells the listeners that may be affected that {@code count} queries were shed on their way to this node. */
    void missed(String cluster, int service, long count) {
        for (String group : context.groups()) {
            if (!Collections.disjoint(context.clustersOf(group, service), context.spread(cluster, service))) {
                context.listeners(group, service)
                        .forEach(client -> listener(client).nodeMissed(count));
            }
        }
    }

    @Override
    public boolean hasSeen(String cluster, long id) {
        return scope(cluster).seen.known(id, 1) > 0;
    }

    /** Whether all of that many queries from this id on have been seen. */
    boolean hasSeen(String cluster, long id, int count) {
        return scope(cluster).seen.known(id, count) == count;
    }

    @Override
    public void see(String cluster, long id) {
        scope(cluster).seen.see(id, 1, Aep.MAX_TTL);
    }

    @Override
    public void sendLookup(String cluster, int service, byte[] data) {
        long id = context.random().nextLong();
        Aep query = Aep.of(
                new Aip(
                        PacketType.QUERY,
                        service,
                        PacketType.LOOKUP,
                        new ByteWriter().i64(id).toBytes(),
                        data),
                Aep.MAX_TTL);
        spread(id, query, List.of(cluster), null, new PendingAck(acknowledged -> {}, 0, query, now));
    }

    PeerInbox.Requests requests(String cluster) {
        return scope(cluster).requests;
    }

    List<PeerBacklog> peers(String cluster) {
        return scope(cluster).peers;
    }

    private Scope scope(String cluster) {
        Scope scope = clusters.get(cluster);
        if (scope == null) {
            scope = new Scope(new SeenQueries(SEEN_CAPACITY, context.random().nextLong()));
            clusters.put(cluster, scope);
        }
        return scope;
    }

    private ListenerBacklog listener(Client client) {
        ListenerBacklog listener = listeners.get(client);
        if (listener == null) {
            listener = new ListenerBacklog(context, client, subscriptions);
            listeners.put(client, listener);
        }
        return listener;
    }

    void consumed(Client client) {
        ListenerBacklog listener = listeners.get(client);
        if (listener != null) {
            listener.consumed();
        }
    }

    void gone(Client client) {
        questions.gone(client);
        subscriptions.gone(client);
        ListenerBacklog listener = listeners.remove(client);
        if (listener != null) {
            context.dropped("queryListenerGone", listener.close());
        }
    }

    void stop() {
        listeners.values().forEach(listener -> context.dropped("queryModuleStopped", listener.abandon()));
    }

    void tick(int graceTicks) {
        now++;
        listeners.values().forEach(listener -> listener.tick(graceTicks));
        clusters.values().forEach(scope -> scope.peers.forEach(peer -> peer.tick(graceTicks)));
    }

    /** Forgets old query ids and clusters that this node has left, so that a quiet node frees their memory. */
    void age() {
        clusters.keySet().retainAll(context.clusters());
        clusters.values().forEach(scope -> scope.seen.age());
    }

    Json status() {
        return new Json().put("queries", passed).put("duplicates", duplicates).put("questions", questions.count());
    }
}

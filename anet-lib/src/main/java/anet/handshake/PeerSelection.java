package anet.handshake;

import anet.module.HandshakeProtocol;
import anet.module.LinkLoss;
import anet.module.ManagedConnection;
import anet.packet.Address;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides which peers the mesh handshake dials, and dials them: every configured peer; then, with discovery, every
 * guard and neighbour that was lost by accident, and random known peers while it has dialled fewer links than {@code minConnections}.
 */
final class PeerSelection {
    /** About a day of attempts, after which a lost neighbour is treated like any other known peer. */
    private static final int NEIGHBOUR_FAILURES = 1500;

    private static final int MAX_PARALLEL_DIALS = 16;

    private final HandshakeProtocol.Context context;
    private final AddressBook book;
    private final PeerSessions sessions;
    private final boolean discovery;
    private final Map<Address, ConfiguredPeer> configured = new LinkedHashMap<>();

    PeerSelection(HandshakeProtocol.Context context, AddressBook book, PeerSessions sessions, boolean discovery) {
        this.context = context;
        this.book = book;
        this.sessions = sessions;
        this.discovery = discovery;
    }

    /** Updates the configured peers from the configuration, and returns those that are no longer in it. */
    List<ConfiguredPeer> reconfigure() {
        List<Address> wanted = context.configuredPeers();
        List<ConfiguredPeer> gone = configured.values().stream()
                .filter(peer -> !wanted.contains(peer.address))
                .toList();
        configured.keySet().retainAll(wanted);
        wanted.forEach(address -> configured.computeIfAbsent(address, ConfiguredPeer::new));
        for (KnownPeer peer : book.all()) {
            if (peer.configuredAs.retainAll(wanted)) {
                book.changed();
            }
        }
        return gone;
    }

    @Nullable
    ConfiguredPeer configured(Address address) {
        return configured.get(address);
    }

    /** Notes which configured addresses lead to a peer that has said hello. */
    void identify(PeerSession session, KnownPeer peer, List<Address> advertised) {
        if (session.dialled != null && configured.containsKey(session.dialled)) {
            book.all().forEach(other -> other.configuredAs.remove(session.dialled));
            peer.configuredAs.add(session.dialled);
        }
        for (Address address : advertised) {
            if (configured.containsKey(address) && book.findByConfiguredAddress(address) == null) {
                peer.configuredAs.add(address);
            }
        }
    }

    void dialDuePeers() {
        if (!book.loaded()) {
            return;
        }
        configured.values().forEach(this::dialConfigured);
        if (!discovery) {
            return;
        }
        List<KnownPeer> others = new ArrayList<>();
        boolean tooFew = missing() > 0;
        for (KnownPeer peer : book.all()) {
            boolean kept = peer.neighbour || sessions.guards.contains(peer.node);
            if ((kept || tooFew) && dialable(peer)) {
                if (kept) {
                    dialKnown(peer);
                } else {
                    others.add(peer);
                }
            }
        }
        for (int missing = missing(); missing > 0 && !others.isEmpty(); missing--) {
            dialKnown(others.remove(context.random().nextInt(others.size())));
        }
    }

    /**
     * How many links are missing from {@code minConnections}. Dials in progress count as links, except redials of lost
     * neighbours, which may well fail again. Incoming links do not count, or whoever dials this node could choose all its neighbours;
     * except beyond a third of {@code maxConnections}, since others need room to dial too.
     */
    private int missing() {
        int dialling =
                sessions.count(session -> !session.open && session.expected != null && !session.expected.neighbour);
        int dialled = sessions.count(session -> session.open && session.dialled != null);
        int wanted = Math.min(context.minConnections(), context.maxConnections() / 3);
        return Math.max(context.minConnections() - sessions.open.size(), wanted - dialled) - dialling;
    }

    private boolean dialable(KnownPeer peer) {
        return !peer.removed
                && peer.configuredAs.isEmpty()
                && !peer.addresses.isEmpty()
                && peer.backoff.due(context.steadyNanos())
                && !sessions.isLinkedOrLinking(peer);
    }

    private boolean hasRoom() {
        return sessions.slotsTaken() < context.maxConnections()
                && sessions.count(session -> session.dialled != null && !session.open) < MAX_PARALLEL_DIALS;
    }

    private void dialKnown(KnownPeer peer) {
        if (peer.neighbour && peer.backoff.failures() > NEIGHBOUR_FAILURES) {
            peer.neighbour = false;
            book.changed();
        } else if (hasRoom()) {
            dial(context.newConnection(), peer.addresses, peer.backoff).expected = peer;
        }
    }

    private void dialConfigured(ConfiguredPeer entry) {
        if (entry.inUse) {
            return;
        }
        KnownPeer peer = book.findByConfiguredAddress(entry.address);
        boolean asked = !entry.waiters.isEmpty();
        if (!asked && (entry.self || (peer != null && sessions.isLinkedOrLinking(peer)))) {
            entry.closeIfIdle();
            return;
        }
        if (!hasRoom()) {
            if (sessions.slotsTaken() >= context.maxConnections()) {
                entry.report(
                        Optional.of(LinkLoss.of("this node has its maxConnections of " + context.maxConnections())));
            }
            return;
        }
        if (!entry.backoff.due(context.steadyNanos())) {
            return;
        }
        // A peer is identified by its key, so any other addresses that it has advertised are tried in turn.
        Set<Address> addresses = new LinkedHashSet<>(List.of(entry.address));
        addresses.addAll(peer == null || !discovery ? List.of() : peer.addresses);
        ManagedConnection connection = entry.connection == null ? context.newConnection() : entry.connection;
        entry.connection = connection;
        entry.inUse = true;
        PeerSession session = dial(connection, List.copyOf(addresses), entry.backoff);
        session.configured = entry;
        session.expected = peer;
    }

    private PeerSession dial(ManagedConnection connection, List<Address> addresses, Backoff backoff) {
        PeerSession session = new PeerSession(connection, context.steadyNanos());
        session.dialled = addresses.get(backoff.failures() % addresses.size());
        sessions.byConnection.put(connection, session);
        connection.dial(session.dialled);
        return session;
    }

    /**
     * Picks a link to close when there are more than twice {@code minConnections}, and more than four: the newest that
     * this node dialled and can do without, that is neither configured nor a guard's, and that the peer can spare.
     */
    @Nullable
    PeerSession surplus() {
        PeerSession youngest = null;
        if (discovery && missing() < 0 && sessions.open.size() > Math.max(4, 2 * context.minConnections())) {
            for (PeerSession session : sessions.open.values()) {
                if (session.spare
                        && session.dialled != null
                        && session.configured == null
                        && !sessions.guards.contains(session.peer())) {
                    youngest = session;
                }
            }
        }
        return youngest;
    }
}

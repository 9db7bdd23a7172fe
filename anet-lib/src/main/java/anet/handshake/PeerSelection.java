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
 * Decides whom to dial: every configured peer; then, with discovery, every neighbour that was lost by accident, and
 * random known peers while there are fewer links than {@code minConnections}.
 */
final class PeerSelection {
    /** About a day of attempts, after which a lost neighbour is one known peer among others. */
    private static final int NEIGHBOUR_FAILURES = 1500;

    private static final int MAX_PARALLEL_DIALS = 16;

    private final HandshakeProtocol.Context context;
    private final AddressBook book;
    private final PeerSessions links;
    private final boolean discovery;
    private final Map<Address, ConfiguredPeer> configured = new LinkedHashMap<>();

    PeerSelection(HandshakeProtocol.Context context, AddressBook book, PeerSessions links, boolean discovery) {
        this.context = context;
        this.book = book;
        this.links = links;
        this.discovery = discovery;
    }

    /** Follows the configuration, and returns the entries that have left it. */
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
            if (configured.containsKey(address) && book.behind(address) == null) {
                peer.configuredAs.add(address);
            }
        }
    }

    void dialWhoIsDue() {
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
            if ((peer.neighbour || tooFew) && dialable(peer)) {
                if (peer.neighbour) {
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

    /** Redials do not count: they may well fail again. */
    private int missing() {
        return context.minConnections()
                - links.count(session -> session.open || (session.expected != null && !session.expected.neighbour));
    }

    private boolean dialable(KnownPeer peer) {
        return !peer.removed
                && peer.configuredAs.isEmpty()
                && !peer.addresses.isEmpty()
                && peer.backoff.due(context.steadyNanos())
                && !links.busyWith(peer);
    }

    private boolean hasRoom() {
        return links.taken() < context.maxConnections()
                && links.count(session -> session.dialled != null && !session.open) < MAX_PARALLEL_DIALS;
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
        KnownPeer peer = book.behind(entry.address);
        boolean asked = !entry.waiters.isEmpty();
        if (!asked && (entry.self || (peer != null && links.busyWith(peer)))) {
            entry.rest();
            return;
        }
        if (!hasRoom()) {
            if (links.taken() >= context.maxConnections()) {
                entry.report(
                        Optional.of(LinkLoss.of("this node has its maxConnections of " + context.maxConnections())));
            }
            return;
        }
        if (!entry.backoff.due(context.steadyNanos())) {
            return;
        }
        // A peer is known by its key: if it has told of other addresses, they are tried in turn.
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
        links.meetings.put(connection, session);
        connection.dial(session.dialled);
        return session;
    }

    /** A link that this node dialled by choice and neither end needs, once there are twice as many as wanted. */
    @Nullable
    PeerSession surplus() {
        PeerSession youngest = null;
        if (discovery && links.open.size() > Math.max(4, 2 * context.minConnections())) {
            for (PeerSession session : links.open.values()) {
                if (session.spare && session.dialled != null && session.configured == null) {
                    youngest = session;
                }
            }
        }
        return youngest;
    }
}

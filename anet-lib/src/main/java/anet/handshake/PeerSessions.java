package anet.handshake;

import anet.module.ManagedConnection;
import anet.packet.NodeId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** The table of a cluster's {@link PeerSession}s: all of them by connection, and the open ones by neighbour. */
final class PeerSessions {
    final Map<ManagedConnection, PeerSession> byConnection = new LinkedHashMap<>();
    final Map<NodeId, PeerSession> open = new LinkedHashMap<>();

    /** The first relays of this node's chains. Their links are never pruned, and always dialled again. */
    List<NodeId> guards = List.of();

    /** How many links count towards {@code maxConnections}: the open ones, and those that this end has accepted. */
    int slotsTaken() {
        return count(session -> session.open || session.accepted);
    }

    int count(Predicate<PeerSession> test) {
        int count = 0;
        for (PeerSession session : byConnection.values()) {
            count += test.test(session) ? 1 : 0;
        }
        return count;
    }

    /** Whether a link to the peer is open or being set up. */
    boolean isLinkedOrLinking(KnownPeer peer) {
        return open.containsKey(peer.node)
                || count(session -> session.expected == peer
                                || (session.hello != null && session.peer().equals(peer.node)))
                        > 0;
    }

    /** How many of {@code maxConnections} incoming links must leave free for guards that are not linked just now. */
    int slotsReserved(NodeId except, int maxConnections) {
        return (int) guards.stream()
                .filter(guard -> !guard.equals(except) && !open.containsKey(guard))
                .limit(maxConnections / 8)
                .count();
    }

    boolean comesFrom(KnownPeer peer, String address) {
        PeerSession session = open.get(peer.node);
        return session != null && session.connection.remote().equals(address);
    }
}

package anet.handshake;

import anet.module.ManagedConnection;
import anet.packet.NodeId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/** The meetings that are going on, and among them the one open link to each neighbour. */
final class PeerSessions {
    final Map<ManagedConnection, PeerSession> meetings = new LinkedHashMap<>();
    final Map<NodeId, PeerSession> open = new LinkedHashMap<>();

    /** Open links, and those that were promised a place. */
    int taken() {
        return count(session -> session.open || session.accepted);
    }

    int count(Predicate<PeerSession> test) {
        int count = 0;
        for (PeerSession session : meetings.values()) {
            count += test.test(session) ? 1 : 0;
        }
        return count;
    }

    /** Whether a link to the peer is open or on its way. */
    boolean busyWith(KnownPeer peer) {
        return open.containsKey(peer.node)
                || count(session -> session.expected == peer
                                || (session.hello != null && session.peer().equals(peer.node)))
                        > 0;
    }

    boolean comesFrom(KnownPeer peer, String address) {
        PeerSession session = open.get(peer.node);
        return session != null && session.connection.remote().equals(address);
    }
}

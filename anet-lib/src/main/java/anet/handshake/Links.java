package anet.handshake;

import anet.module.ManagedConnection;
import anet.packet.NodeId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/** The meetings that are going on, and among them the one open link to each neighbour. */
final class Links {
    final Map<ManagedConnection, Meeting> meetings = new LinkedHashMap<>();
    final Map<NodeId, Meeting> open = new LinkedHashMap<>();

    /** Open links, and those that were promised a place. */
    int taken() {
        return count(meeting -> meeting.open || meeting.accepted);
    }

    int count(Predicate<Meeting> test) {
        int count = 0;
        for (Meeting meeting : meetings.values()) {
            count += test.test(meeting) ? 1 : 0;
        }
        return count;
    }

    /** Whether a link to the peer is open or on its way. */
    boolean busyWith(KnownPeer peer) {
        return open.containsKey(peer.node)
                || count(meeting -> meeting.expected == peer
                                || (meeting.hello != null && meeting.peer().equals(peer.node)))
                        > 0;
    }

    boolean comesFrom(KnownPeer peer, String address) {
        Meeting meeting = open.get(peer.node);
        return meeting != null && meeting.connection.remote().equals(address);
    }
}

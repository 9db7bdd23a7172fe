package anet.link;

import anet.crypto.ClusterSecret;
import anet.module.Connection;
import anet.module.LinkLoss;
import anet.packet.Aep;
import anet.packet.FormatTag;
import anet.packet.NodeId;
import java.util.List;

/**
 * One secured stream of packets to a peer, from the dial or accept until it ends. It is the transport under a
 * connection, which gets a new wire each time that it is redialled.
 */
public interface Wire {
    /** Tells the wire that the handshake has ended, which lifts the limit on how much the peer may send. */
    default void opened() {}

    void send(Connection.Lane lane, Aep packet);

    boolean writable(Connection.Lane lane);

    /** Ends the wire after the control packets queued so far. No event follows. */
    void close();

    /** Ends the wire and discards all that has not arrived. No event follows. */
    void abort();

    /** The highest protocol version that both ends speak; known once the wire is secured. */
    int version();

    long bytesIn();

    long bytesOut();

    long queuedBytes();

    int queuedPackets();

    /** The other end's address, for display. */
    String remote();

    boolean sameMachine();

    default List<FormatTag> transforms() {
        return List.of();
    }

    /** The listener of a wire. It is never called from within one of the wire's own methods. */
    interface Events {
        /** @param shared the most preferred of this end's secrets that the peer has proved to know */
        void secured(NodeId peer, ClusterSecret shared);

        void packet(Aep packet);

        void writable();

        /** The last event. */
        void lost(LinkLoss loss);
    }
}

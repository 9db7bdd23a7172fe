package anet.link;

import anet.crypto.ClusterSecret;
import anet.module.Connection;
import anet.module.LinkLoss;
import anet.packet.Aep;
import anet.packet.FormatTag;
import anet.packet.NodeId;
import java.util.List;

/** One secured stream of packets to a peer, from its dial to its end. */
public interface Wire {
    /** The handshake has ended, so the peer may send as much as it likes. */
    default void opened() {}

    void send(Connection.Lane lane, Aep packet);

    boolean writable(Connection.Lane lane);

    /** Ends the wire after the control packets queued so far. No event follows. */
    void close();

    /** Ends the wire and discards all that has not arrived. No event follows. */
    void abort();

    /** The highest protocol version that both ends speak, once it is secured. */
    int version();

    long bytesIn();

    long bytesOut();

    long queuedBytes();

    int queuedPackets();

    /** The other end's address, for people. */
    String remote();

    boolean sameMachine();

    default List<FormatTag> transforms() {
        return List.of();
    }

    /** Never called from within a method of the wire. */
    interface Events {
        /** @param shared the best of this end's secrets that the peer has proved */
        void secured(NodeId peer, ClusterSecret shared);

        void packet(Aep packet);

        void writable();

        /** The last event. */
        void lost(LinkLoss loss);
    }
}

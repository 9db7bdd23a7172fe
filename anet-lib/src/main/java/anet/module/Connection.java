package anet.module;

import anet.packet.Aep;
import anet.packet.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * A connection to a peer, through which modules send packets. A connection can outlast its link: while it has none, it
 * is on hold.
 */
public interface Connection {
    enum State {
        OPEN,
        /** Starting or resuming: no traffic but the handshake's. */
        ON_HOLD,
        /** Closed permanently. */
        CLOSED
    }

    /**
     * A connection's send queues. Packets keep their order within a lane. The control lane goes first; the other two
     * take turns.
     */
    enum Lane {
        CONTROL,
        QUERY,
        BULK
    }

    /** The connection's id, which is unique while the node runs. */
    long id();

    String cluster();

    State state();

    /** The peer's id. It is null until the link has been secured, so never null on an open connection. */
    @Nullable
    NodeId peer();

    String subnet();

    /** Whether this node dialled, and so chose the peer. */
    default boolean isOutgoing() {
        return false;
    }

    /** The bytes received, as counted on the wire. */
    long bytesIn();

    long bytesOut();

    /** Whether the lane's queue has room. If not, a module should wait for {@link CoreModule#writable(Connection)}. */
    boolean writable(Lane lane);

    /**
     * Whether queries may be sent as a bundle: the peer understands bundles, and no filter has to judge the queries one
     * by one.
     */
    boolean takesBundles();

    /** The highest version of the wire protocol that both ends of an open connection speak. */
    default int protocolVersion() {
        return 1;
    }

    /** Queues a packet. Returns false if the filter dropped it or the connection is not open. */
    boolean send(Lane lane, Aep packet);
}

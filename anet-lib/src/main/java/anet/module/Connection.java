package anet.module;

import anet.packet.Aep;
import anet.packet.NodeId;
import org.jspecify.annotations.Nullable;

/** A link to a peer, as every module may see it. */
public interface Connection {
    enum State {
        OPEN,
        /** Starting or resuming: no traffic but the handshake's. */
        ON_HOLD,
        /** For good. */
        CLOSED
    }

    /** Packets keep their order within a lane. Control goes first; the other two take turns. */
    enum Lane {
        CONTROL,
        QUERY,
        BULK
    }

    /** Unique while the node runs. */
    long id();

    String cluster();

    State state();

    /** Known once the link has been secured, so always on an open connection. */
    @Nullable
    NodeId peer();

    String subnet();

    /** As on the wire. */
    long bytesIn();

    long bytesOut();

    /** Whether the lane's queue is short. A module that finds it is not should wait to be told that it is again. */
    boolean writable(Lane lane);

    /** Whether queries may be sent as a bundle: the peer knows those, and no filter has to judge them one by one. */
    boolean takesBundles();

    /** Queues a packet. Returns false if the filter dropped it or the connection is not open. */
    boolean send(Lane lane, Aep packet);
}

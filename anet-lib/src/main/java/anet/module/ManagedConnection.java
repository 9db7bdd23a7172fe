package anet.module;

import anet.packet.Address;
import java.time.Duration;

/** A connection as the handshake sees it: with the means to change its state. */
public interface ManagedConnection extends Connection {
    /** Starts a link on a connection that is on hold without one. The handshake hears later how that went. */
    void dial(Address address);

    /** The address that was dialled, or that the link came from. */
    String remote();

    /** Whether the link leads to this same machine. */
    boolean sameMachine();

    /** Lets the core modules use a secured link. */
    void open();

    /** Ends the link once its control packets have left, and keeps the connection for another {@link #dial}. */
    void hold(String reason);

    /** Ends the link likewise, and removes the connection. */
    void close();

    /** Records the latest round trip, and how far the peer's clock is ahead, for the status. */
    void measured(Duration roundTrip, Duration clockOffset);
}

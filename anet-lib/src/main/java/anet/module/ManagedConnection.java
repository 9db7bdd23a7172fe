package anet.module;

import anet.packet.Address;
import java.time.Duration;

/**
 * A {@link Connection} as the {@link HandshakeProtocol} sees it, with the methods that dial, open, hold and close it.
 */
public interface ManagedConnection extends Connection {
    /** Starts a link on a connection that is on hold and has no link. The handshake module learns the outcome later. */
    void dial(Address address);

    /** The address that was dialled, or that the link came from. */
    String remote();

    /** Whether the link leads to this same machine. */
    boolean sameMachine();

    /** Lets the core modules use a secured link. */
    void open();

    /** Ends the link once its control packets have left, and keeps the connection for another {@link #dial}. */
    void hold(String reason);

    /** Ends the link once its control packets have left, and removes the connection. */
    void close();

    /** Records the latest round trip, and how far the peer's clock is ahead, for the status. */
    void measured(Duration roundTrip, Duration clockOffset);
}

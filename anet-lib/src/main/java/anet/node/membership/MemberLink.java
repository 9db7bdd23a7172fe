package anet.node.membership;

import anet.module.Connection;
import anet.module.LinkLoss;
import anet.packet.Aep;
import anet.packet.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * The operations on a connection that {@link Admission} needs: identify the peer, send it a packet, and end the link.
 */
public interface MemberLink {
    /** Null until the peer has proved its key. */
    @Nullable
    NodeId peer();

    boolean isSecured();

    /** Sends the packet, bypassing the filter and the upload limits. */
    void transmit(Connection.Lane lane, Aep packet);

    void lost(LinkLoss loss);
}

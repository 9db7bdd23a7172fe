package anet.node.membership;

import anet.module.Connection;
import anet.module.LinkLoss;
import anet.packet.Address;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import anet.packet.PacketType;
import org.jspecify.annotations.Nullable;

/** The operations on a connection that {@link Admission} needs. */
public interface MemberLink {
    /** Null until the peer has proved its key. */
    @Nullable
    NodeId peer();

    /** Null if the peer dialled. */
    @Nullable
    Address dialled();

    int protocolVersion();

    Connection.State state();

    boolean isAdmitted();

    /** Hands the link to the handshake module. */
    void admit();

    /** Sends a packet of the type {@link PacketType#MEMBERSHIP}, bypassing the filter and the upload limits. */
    void tell(ByteWriter message);

    /** Tells the peer why the link ends, and ends it. */
    void refuse(LinkLoss loss);

    void lost(LinkLoss loss);
}

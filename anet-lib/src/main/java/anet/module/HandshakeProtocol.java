package anet.module;

import anet.base.AnetException;
import anet.packet.Address;
import anet.packet.Aep;
import anet.packet.NodeId;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Opens, resumes and closes one cluster's connections. The wrapper secures each link before the module sees it. */
public interface HandshakeProtocol extends AnetModule {
    void start(Context context) throws IOException;

    /** The limits, the configured peers, the filter or the node's own addresses may have changed. */
    void reconfigured();

    /** A link, dialled or accepted, leads to a member. Its connection is on hold. */
    void secured(ManagedConnection connection);

    /** A packet of type {@link anet.packet.PacketType#HANDSHAKE}. */
    void packet(ManagedConnection connection, Aep packet);

    /** The connection has no link any more and is on hold, until the module dials again or closes it. */
    void lost(ManagedConnection connection, LinkLoss loss);

    /** The operator has just asked for this configured peer: dial now, and report the first outcome, empty if good. */
    void join(Address peer, Consumer<Optional<LinkLoss>> outcome);

    /**
     * The operator wants no link to this peer any more.
     *
     * @param peer an address, or the start of a node id
     * @return the configured addresses that lead to it; empty if the peer is unknown
     */
    Optional<List<Address>> remove(String peer) throws AnetException;

    interface Context extends ModuleContext {
        NodeId self();

        String cluster();

        int minConnections();

        /** {@link Integer#MAX_VALUE} for no limit. */
        int maxConnections();

        /** Where this node can be dialled. */
        List<Address> ownAddresses();

        List<Address> configuredPeers();

        /** A connection on hold, ready to dial. */
        ManagedConnection newConnection();

        /** Those of the cluster's filter, for the peer to follow. */
        List<SecurityRequirement> requirements();

        /**
         * From now on, keeps what is sent on the connection to its peer's requirements.
         *
         * @throws AnetException with the reason, if this node cannot
         */
        void follow(ManagedConnection connection, List<SecurityRequirement> requirements) throws AnetException;

        /** For how much longer the filter wants a peer refused; zero for most. */
        Duration keptOut(NodeId peer);
    }
}

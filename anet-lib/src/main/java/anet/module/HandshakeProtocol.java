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

/**
 * A module that decides which peers a node is linked to: it opens, resumes and closes one cluster's connections. The
 * wrapper secures each link before the module sees it.
 */
public interface HandshakeProtocol extends AnetModule {
    void start(Context context) throws IOException;

    /** The limits, the configured peers, the filter or the node's own addresses may have changed. */
    void reconfigured();

    /**
     * A dialled or accepted link has been secured, and its peer is a member of the cluster. The connection is still on
     * hold.
     */
    void secured(ManagedConnection connection);

    /** Handles a packet of type {@link anet.packet.PacketType#HANDSHAKE}. */
    void packet(ManagedConnection connection, Aep packet);

    /** The connection has no link any more and is on hold, until the module dials again or closes it. */
    void lost(ManagedConnection connection, LinkLoss loss);

    /**
     * The operator has just asked for this configured peer: dial now, and report the first attempt's outcome, which is
     * empty on success.
     */
    void join(Address peer, Consumer<Optional<LinkLoss>> outcome);

    /**
     * The operator wants no link to this peer any more.
     *
     * @param peer an address, or a prefix of a node id
     * @return the configured addresses that lead to the peer; empty if the peer is unknown
     */
    Optional<List<Address>> remove(String peer) throws AnetException;

    /** The SOCKS5 proxy, as HOST:PORT, that every dial to another machine must take. */
    default Optional<String> socksProxy() {
        return Optional.empty();
    }

    /** Addresses of neighbours that an invite may name besides this node's. */
    default List<Address> neighbourAddresses() {
        return List.of();
    }

    /** What the wrapper gives a handshake module: its cluster's settings, and new connections. */
    interface Context extends ModuleContext {
        NodeId self();

        String cluster();

        int minConnections();

        /** {@link Integer#MAX_VALUE} for no limit. */
        int maxConnections();

        /** Where this node can be dialled. */
        List<Address> ownAddresses();

        List<Address> configuredPeers();

        /** Creates a connection that is on hold and ready to dial. */
        ManagedConnection newConnection();

        /** The security requirements of the cluster's filter, which peers must follow. */
        List<SecurityRequirement> requirements();

        /**
         * From now on, makes what is sent on the connection comply with the peer's requirements.
         *
         * @throws AnetException with the reason, if this node cannot comply
         */
        void follow(ManagedConnection connection, List<SecurityRequirement> requirements) throws AnetException;

        /** For how much longer the filter wants a peer refused; zero if the peer is not banned. */
        Duration keptOut(NodeId peer);
    }
}

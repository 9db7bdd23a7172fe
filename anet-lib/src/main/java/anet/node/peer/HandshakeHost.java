package anet.node.peer;

import anet.base.AnetException;
import anet.config.ModuleConfig;
import anet.module.HandshakeProtocol;
import anet.module.ManagedConnection;
import anet.module.SecurityRequirement;
import anet.node.host.FilterHost;
import anet.node.host.ModuleHost;
import anet.packet.Address;
import anet.packet.NodeId;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/**
 * Runs a cluster's handshake module and implements its context, through which the module reads the cluster's settings
 * and makes connections.
 */
public final class HandshakeHost extends ModuleHost<HandshakeProtocol> implements HandshakeProtocol.Context {
    private final Cluster cluster;

    HandshakeHost(Cluster cluster, ModuleConfig config) throws IOException {
        super(
                cluster.environment.services,
                cluster.environment.services.catalog().create(HandshakeProtocol.class, config));
        this.cluster = cluster;
        start(() -> module.start(this));
    }

    @Override
    public NodeId self() {
        return cluster.environment.platform.self();
    }

    @Override
    public String cluster() {
        return cluster.name;
    }

    @Override
    public int minConnections() {
        return cluster.config().minConnections();
    }

    @Override
    public int maxConnections() {
        return cluster.config().maxConnections();
    }

    @Override
    public List<Address> ownAddresses() {
        return cluster.ownAddresses();
    }

    @Override
    public List<Address> configuredPeers() {
        return cluster.configuredPeers();
    }

    @Override
    public ManagedConnection newConnection() {
        return new PeerConnection(cluster);
    }

    @Override
    public List<SecurityRequirement> requirements() {
        FilterHost filter = cluster.filter();
        return filter == null ? List.of() : filter.requirements;
    }

    @Override
    public void follow(ManagedConnection connection, List<SecurityRequirement> requirements) throws AnetException {
        ((PeerConnection) connection)
                .setConstraints(PeerConstraints.of(cluster.environment.services, cluster.filter(), requirements));
    }

    @Override
    public Duration keptOut(NodeId peer) {
        FilterHost filter = cluster.filter();
        return filter == null ? Duration.ZERO : filter.keptOut(peer);
    }
}

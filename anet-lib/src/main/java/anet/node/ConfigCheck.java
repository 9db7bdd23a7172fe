package anet.node;

import anet.base.AnetException;
import anet.config.ClusterConfig;
import anet.config.ConnectionConfig;
import anet.config.GroupConfig;
import anet.config.ModuleConfig;
import anet.config.NodeConfig;
import anet.loader.ModuleCatalog;
import anet.module.BandwidthManager;
import anet.module.ClientConnection;
import anet.module.ClusterFilter;
import anet.module.ClusterGroup;
import anet.module.ConnectionProtocol;
import anet.module.CoreModule;
import anet.module.HandshakeProtocol;
import anet.module.PacketProtocol;

/** The part of a configuration's check that needs the modules: their names, their args and their addresses. */
public final class ConfigCheck {
    private ConfigCheck() {}

    /** Starts nothing, and touches neither disk nor network. */
    public static void check(NodeConfig config, ModuleCatalog catalog) throws AnetException {
        for (ModuleConfig gateway : config.gateways()) {
            catalog.create(ClientConnection.class, gateway);
        }
        catalog.create(BandwidthManager.class, config.bandwidth());
        for (GroupConfig group : config.groups()) {
            catalog.create(ClusterGroup.class, group.module());
        }
        for (ModuleConfig core : config.coreModules()) {
            catalog.create(CoreModule.class, core);
        }
        for (ClusterConfig cluster : config.clusters()) {
            catalog.create(HandshakeProtocol.class, cluster.handshake());
            if (cluster.filter() != null) {
                catalog.create(ClusterFilter.class, cluster.filter());
            }
            for (ConnectionConfig connection : cluster.connections()) {
                check(connection, catalog);
            }
        }
    }

    private static void check(ConnectionConfig connection, ModuleCatalog catalog) throws AnetException {
        if (connection.framing() != null) {
            catalog.create(PacketProtocol.class, connection.framing());
        }
        ConnectionProtocol transport = catalog.create(ConnectionProtocol.class, connection.transport());
        try {
            transport.checkAddress(connection.peerId());
        } catch (AnetException e) {
            throw connection.transport().element().problem("peerID: " + e.getMessage(), e.hint());
        }
    }
}

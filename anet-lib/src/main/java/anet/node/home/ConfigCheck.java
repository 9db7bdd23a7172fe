package anet.node.home;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.config.ClusterConfig;
import anet.config.ConfigError;
import anet.config.ConnectionConfig;
import anet.config.GroupConfig;
import anet.config.ModuleConfig;
import anet.config.NodeConfig;
import anet.link.LinkTransforms;
import anet.loader.ModuleCatalog;
import anet.module.AnetModule;
import anet.module.BandwidthManager;
import anet.module.ClientConnection;
import anet.module.ClusterFilter;
import anet.module.ClusterGroup;
import anet.module.ConnectionProtocol;
import anet.module.CoreModule;
import anet.module.HandshakeProtocol;
import anet.module.PacketProtocol;
import anet.packet.Address;
import java.util.List;

/** Validates the parts of a configuration that only the modules can judge: module names, their args, and addresses. */
public final class ConfigCheck {
    private ConfigCheck() {}

    /** Checks the configuration without starting a module, and without touching the disk or the network. */
    public static CheckedConfig check(NodeConfig config, ModuleCatalog catalog) throws AnetException {
        for (ModuleConfig gateway : config.gateways()) {
            catalog.create(ClientConnection.class, gateway);
        }
        checkNames(
                catalog.create(BandwidthManager.class, config.bandwidth()),
                config.bandwidth(),
                config.clusters().stream().map(ClusterConfig::name).toList());
        for (GroupConfig group : config.groups()) {
            checkNames(catalog.create(ClusterGroup.class, group.module()), group.module(), group.clusters());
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
        return new CheckedConfig(config);
    }

    private static void check(ConnectionConfig connection, ModuleCatalog catalog) throws AnetException {
        if (connection.framing() != null) {
            catalog.create(PacketProtocol.class, connection.framing());
        }
        LinkTransforms.of(connection.transforms(), catalog);
        ConnectionProtocol transport = catalog.create(ConnectionProtocol.class, connection.transport());
        try {
            transport.checkAddress(connection.peerId());
        } catch (AnetException e) {
            throw connection.transport().element().problem("peerID: " + e.getMessage(), e.hint());
        }
    }

    private static void checkNames(AnetModule module, ModuleConfig config, List<String> clusters) throws AnetException {
        for (String name : module.namedClusters()) {
            if (!clusters.contains(name)) {
                throw ConfigError.unknownCluster(
                        config.element(),
                        "its args name '" + name + "', and it has no cluster named that",
                        Spelling.suggest(name, clusters));
            }
        }
    }

    /** Checks addresses from an invite or a peer. Unlike the operator's own, they must not run a program. */
    public static void checkForeign(List<Address> addresses, ModuleCatalog catalog) throws AnetException {
        for (Address address : addresses) {
            ConnectionProtocol transport = catalog.create(ConnectionProtocol.class, address.transport(), List.of());
            if (transport.runsPrograms()) {
                throw Failure.REFUSED.because("an " + address.transport()
                        + " address would run a program, so it is taken from the operator only");
            }
            transport.checkAddress(address.target());
            catalog.create(PacketProtocol.class, address.framing(), address.framingArgs());
        }
    }
}

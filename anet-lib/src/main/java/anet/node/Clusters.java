package anet.node;

import static java.util.Objects.requireNonNull;
import anet.base.AnetException;
import anet.base.Json;
import anet.config.ClusterConfig;
import anet.config.ModuleConfig;
import anet.config.NodeConfig;
import anet.loader.ModuleCatalog;
import anet.module.AnetModule;
import anet.module.BandwidthManager;
import anet.module.Client;
import anet.module.ClientConnection;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running clusters of a node, in the order of the configuration. */
final class Clusters {
    private final Instances<String, Cluster> clusters = new Instances<>(Cluster::stop);
    private final PeerEnvironment environment;

    Clusters(HostServices services, Metering metering, CoreModules core) {
        this.environment = new PeerEnvironment(services, metering, core, this::hasFilter);
    }

    /** The first step of a change: starts and stops clusters, and opens their listeners. */
    void bind(List<ClusterConfig> configs) throws IOException {
        clusters.update(configs.stream().map(ClusterConfig::name).toList(), name -> new Cluster(environment, name));
        // Two rounds, so that a port can move from one cluster to another.
        for (ClusterConfig config : configs) {
            get(config.name()).release(config);
        }
        for (ClusterConfig config : configs) {
            get(config.name()).bind(config);
        }
    }

    /** The second step: starts their filters and handshakes, after which links can open. */
    void configure(List<ClusterConfig> configs) throws IOException {
        for (ClusterConfig config : configs) {
            get(config.name()).configure(config);
        }
    }

    /** Tells core modules that have just started about the links that are open already. */
    void introduce(List<Host<CoreModule>> newcomers) {
        for (Host<CoreModule> host : newcomers) {
            all().stream()
                    .flatMap(cluster -> cluster.connections.stream())
                    .filter(connection -> connection.state() == Connection.State.OPEN)
                    .toList()
                    .forEach(connection -> host.guard(() -> host.module.opened(connection)));
        }
        if (newcomers.stream().anyMatch(host -> host.guard(host.module::needsFreshLinks, false))) {
            all().forEach(cluster -> cluster.restartLinks("the core modules changed"));
        }
    }

    void stop() {
        clusters.retain(List.of());
    }

    List<Cluster> all() {
        return clusters.all();
    }

    boolean has(String name) {
        return clusters.get(name) != null;
    }

    Cluster get(String name) {
        return requireNonNull(clusters.get(name), name);
    }

    boolean hasFilter() {
        for (Cluster cluster : clusters.all()) {
            if (cluster.filter() != null) {
                return true;
            }
        }
        return false;
    }
}

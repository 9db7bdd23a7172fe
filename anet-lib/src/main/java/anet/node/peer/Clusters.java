package anet.node.peer;

import static java.util.Objects.requireNonNull;

import anet.config.ClusterConfig;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.node.host.CoreModules;
import anet.node.host.HostServices;
import anet.node.host.InstanceSet;
import anet.node.host.Metering;
import anet.node.host.ModuleHost;
import java.io.IOException;
import java.util.List;

/**
 * Holds the node's running {@link Cluster}s in the order of the configuration, and starts, updates and stops them when
 * the configuration changes.
 */
public final class Clusters {
    private final InstanceSet<String, Cluster> clusters = new InstanceSet<>(Cluster::stop);
    private final PeerEnvironment environment;

    public Clusters(HostServices services, Metering metering, CoreModules core) {
        this.environment = new PeerEnvironment(services, metering, core, this::hasFilter);
    }

    /** The first step of a change: starts and stops clusters, and opens their listeners. */
    public void bind(List<ClusterConfig> configs) throws IOException {
        clusters.update(configs.stream().map(ClusterConfig::name).toList(), name -> new Cluster(environment, name));
        // Two rounds, so that a port can move from one cluster to another.
        for (ClusterConfig config : configs) {
            get(config.name()).release(config);
        }
        for (ClusterConfig config : configs) {
            get(config.name()).bind(config);
        }
    }

    /** The second step of a change: starts the clusters' filters and handshakes, after which links can open. */
    public void configure(List<ClusterConfig> configs) throws IOException {
        for (ClusterConfig config : configs) {
            get(config.name()).configure(config);
        }
    }

    /** Tells core modules that have just started about the links that are open already. */
    public void introduce(List<ModuleHost<CoreModule>> newcomers) {
        for (ModuleHost<CoreModule> host : newcomers) {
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

    public void stop() {
        clusters.retain(List.of());
    }

    public List<Cluster> all() {
        return clusters.all();
    }

    public boolean has(String name) {
        return clusters.get(name) != null;
    }

    public Cluster get(String name) {
        return requireNonNull(clusters.get(name), name);
    }

    public boolean hasFilter() {
        for (Cluster cluster : clusters.all()) {
            if (cluster.filter() != null) {
                return true;
            }
        }
        return false;
    }
}

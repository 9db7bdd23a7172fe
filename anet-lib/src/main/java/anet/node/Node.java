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

/** The run-time wrapper: the module instances of one configuration, kept in step with it. */
public final class Node {
    static final Logger LOG = LoggerFactory.getLogger("node");

    final Platform platform;
    final ModuleCatalog catalog;
    final Clients clients = new Clients();
    final Routes routes = new Routes(this);
    final CoreModules core = new CoreModules(this);
    final Instances<String, Cluster> clusters = new Instances<>(Cluster::stop);
    final Pacer pacer;
    final long startedNanos;
    long moduleErrors;
    long lastConnectionId;

    private final Instances<ModuleConfig, Host<BandwidthManager>> bandwidth = new Instances<>(Host::stop);
    private final Instances<ModuleConfig, GatewayHost> gateways = new Instances<>(Host::stop);
    private @Nullable NodeConfig config;

    public Node(Platform platform, ModuleCatalog catalog) {
        this.platform = platform;
        this.catalog = catalog;
        this.pacer = new Pacer(platform);
        this.startedNanos = platform.steadyNanos();
    }

    /**
     * Starts the node, or changes it. Instances whose elements stay the same are left alone. If it fails, the node is
     * as it was before.
     */
    public void apply(NodeConfig next) throws IOException {
        ConfigCheck.check(next, catalog);
        NodeConfig previous = config;
        try {
            enact(next);
        } catch (IOException e) {
            if (previous == null) {
                stop();
            } else {
                enact(previous);
            }
            throw e;
        }
    }

    private void enact(NodeConfig next) throws IOException {
        config = next;
        offerArgs(bandwidth, List.of(next.bandwidth()), BandwidthManager.class);
        bandwidth.update(List.of(next.bandwidth()), module -> {
            Host<BandwidthManager> host = new Host<>(this, catalog.create(BandwidthManager.class, module));
            host.start(() -> host.module.start(host));
            return host;
        });
        clusters.update(next.clusters().stream().map(ClusterConfig::name).toList(), name -> new Cluster(this, name));

        // Two rounds, so that a port can move from one cluster to another.
        for (ClusterConfig cluster : next.clusters()) {
            cluster(cluster.name()).release(cluster);
        }
        // A taken port is the likeliest failure, so it comes before anything is restarted.
        for (ClusterConfig cluster : next.clusters()) {
            cluster(cluster.name()).bind(cluster);
        }
        routes.update(next.groups());
        core.update(next.coreModules());
        for (ClusterConfig cluster : next.clusters()) {
            cluster(cluster.name()).configure(cluster);
        }
        core.each(CoreModule::reconfigured);
        gateways.update(next.gateways(), module -> new GatewayHost(this, module));
    }

    /** Returns whether there were any. What they leave unfinished is ended in the usual way, if the node runs a moment longer. */
    boolean dismissClients() {
        gateways.retain(List.of());
        return !clients.all().isEmpty();
    }

    public void stop() {
        gateways.retain(List.of());
        clusters.retain(List.of());
        core.stop();
        routes.stop();
        bandwidth.retain(List.of());
    }

    /** For a client in the node's own process. */
    public ClientConnection.Session connect(Client client, ClientConnection.Trust trust) {
        return new Session(this, client, trust);
    }

    public Json status() {
        return StatusReport.of(this);
    }

    NodeConfig config() {
        return requireNonNull(config);
    }

    boolean hasFilter() {
        for (Cluster cluster : clusters.all()) {
            if (cluster.filter() != null) {
                return true;
            }
        }
        return false;
    }

    Cluster cluster(String name) {
        return requireNonNull(clusters.get(name), name);
    }

    /** Null only while the node starts or stops. */
    @Nullable
    Host<BandwidthManager> meter() {
        return bandwidth.all().isEmpty() ? null : bandwidth.all().get(0);
    }

    void meter(Consumer<BandwidthManager> call) {
        Host<BandwidthManager> meter = meter();
        if (meter != null) {
            meter.guard(() -> call.accept(meter.module));
        }
    }

    void dropped(String reason, long count) {
        if (count > 0) {
            meter(meter -> meter.dropped(reason, count));
        }
    }

    void dropped(String reason, Connection connection, Aep packet) {
        dropped(reason, 1);
        meter(meter -> meter.droppedOn(connection, packet));
    }

    /** Lets each running instance take over its changed args, so that it need not be replaced. */
    <M extends AnetModule> void offerArgs(
            Instances<ModuleConfig, ? extends Host<M>> running, List<ModuleConfig> next, Class<M> kind)
            throws AnetException {
        for (ModuleConfig old : running.configs()) {
            for (ModuleConfig changed : next) {
                Host<M> host = running.get(old);
                if (host != null && changed.module().equals(old.module()) && !changed.equals(old)) {
                    M parsed = catalog.create(kind, changed);
                    if (host.guard(() -> host.module.adopt(parsed), false)) {
                        running.rename(old, changed);
                    }
                }
            }
        }
    }
}

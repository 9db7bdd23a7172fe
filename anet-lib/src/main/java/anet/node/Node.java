package anet.node;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.InstalledCode;
import anet.base.Json;
import anet.base.Version;
import anet.command.Target;
import anet.config.ModuleConfig;
import anet.config.NodeConfig;
import anet.core.call.MemberDirectory;
import anet.io.Sockets;
import anet.loader.ModuleCatalog;
import anet.module.Client;
import anet.module.ClientConnection;
import anet.module.CoreModule;
import anet.node.client.ClientSession;
import anet.node.client.ClientSessions;
import anet.node.client.GatewayHost;
import anet.node.client.NodeControl;
import anet.node.home.CheckedConfig;
import anet.node.host.CoreModules;
import anet.node.host.GroupRoutes;
import anet.node.host.HostServices;
import anet.node.host.InstanceSet;
import anet.node.host.Metering;
import anet.node.host.ModuleHost;
import anet.node.host.Platform;
import anet.node.peer.Cluster;
import anet.node.peer.Clusters;
import anet.node.peer.PeerConnection;
import anet.packet.NodeId;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One ANet node, also called the run-time wrapper. It starts the module instances that a configuration names, connects
 * them to each other and to clients, and updates them when the configuration changes.
 */
public final class Node implements HostServices, NodeControl {
    private final Platform platform;
    private final ModuleCatalog catalog;
    private final long startedNanos;
    private final ClientSessions clients = new ClientSessions();
    private final Metering metering;
    private final CoreModules core;
    private final Clusters clusters;
    private final GroupRoutes routes;
    private final InstanceSet<ModuleConfig, GatewayHost> gateways = new InstanceSet<>(ModuleHost::stop);
    private @Nullable NodeConfig config;
    private long moduleErrors;

    public Node(Platform platform, ModuleCatalog catalog) {
        this.platform = platform;
        this.catalog = catalog;
        this.startedNanos = platform.steadyNanos();
        this.metering = new Metering(this);
        this.core =
                new CoreModules(metering, stopped -> clients.all().forEach(session -> session.failRequestsOf(stopped)));
        this.clusters = new Clusters(this, metering, core);
        this.routes = new GroupRoutes(this, clusters::has);
    }

    /**
     * Starts the node, or changes it. Instances whose elements stay the same are left alone. If it fails, the node is
     * as it was before.
     */
    @Override
    public void apply(CheckedConfig next) throws IOException {
        NodeConfig previous = config;
        try {
            reconfigure(next.config());
        } catch (IOException e) {
            if (previous == null) {
                stop();
            } else {
                reconfigure(previous);
            }
            throw e;
        }
    }

    private void reconfigure(NodeConfig next) throws IOException {
        config = next;
        metering.update(next.bandwidth());
        // A taken port is the likeliest failure, so it comes before anything is restarted.
        clusters.bind(next.clusters());
        routes.update(next.groups());
        core.update(
                next.coreModules(),
                module -> new CoreModuleHost(this, clusters, routes, clients, metering, () -> config().name(), module),
                clusters::introduce);
        clusters.configure(next.clusters());
        core.each(CoreModule::reconfigured);
        clusters.all().forEach(Cluster::shareCertificates);
        gateways.update(next.gateways(), module -> new GatewayHost(this, module, this::connect));
    }

    /**
     * Disconnects the clients, and returns whether there were any. If the node then runs a moment longer, it closes
     * their channels in the usual way.
     */
    boolean disconnectClients() {
        gateways.retain(List.of());
        return !clients.all().isEmpty();
    }

    public void stop() {
        gateways.retain(List.of());
        clusters.stop();
        core.stop();
        routes.stop();
        metering.stop();
    }

    /** Starts a client's session. */
    public ClientConnection.Session connect(Client client, ClientConnection.Trust trust) {
        return new ClientSession(this, core, clients, client, trust);
    }

    /** The answer to Get Status. Its fields are a public interface: add, never rename. */
    @Override
    public Json status() {
        List<ClientSession> sessions = clients.all();
        Set<Integer> services = sessions.stream()
                .flatMap(session -> session.registrations.services())
                .collect(Collectors.toCollection(TreeSet::new));
        boolean allServices = services.remove(Target.ALL_SERVICES);
        Json modules = new Json();
        core.all().forEach(host -> modules.put(host.module.name(), host.status()));
        return new Json()
                .put("pid", ProcessHandle.current().pid())
                .put("node", platform.self())
                .put("name", config().name().isEmpty() ? null : config().name())
                .put("version", Version.current())
                .put("upgraded", InstalledCode.isReplaced())
                .put("uptimeMillis", TimeUnit.NANOSECONDS.toMillis(platform.steadyNanos() - startedNanos))
                .put("platform", platform.describe())
                .put("socketGroup", Sockets.isSharedWithGroup())
                .put("clients", sessions.size())
                .put("services", services)
                .put("allServices", allServices)
                .put(
                        "groups",
                        config().groups().stream()
                                .map(group ->
                                        new Json().put("name", group.name()).put("clusters", group.clusters()))
                                .toList())
                .put("clusters", clusters.all().stream().map(Cluster::status).toList())
                .put(
                        "connections",
                        clusters.all().stream()
                                .flatMap(cluster -> cluster.connections.stream())
                                .map(connection -> connection.status().put("peerName", peerName(connection)))
                                .toList())
                .put("modules", modules)
                .put("moduleErrors", moduleErrors)
                .put("traffic", metering.status());
    }

    private @Nullable String peerName(PeerConnection connection) {
        NodeId peer = connection.peer();
        return peer == null
                ? null
                : members()
                        .map(members -> members.nameOf(connection.cluster(), peer))
                        .filter(name -> !name.isEmpty())
                        .orElse(null);
    }

    @Override
    public Optional<MemberDirectory> members() {
        return MemberDirectory.find((module, request) -> call("node", module, request));
    }

    @Override
    public NodeConfig config() {
        return requireNonNull(config);
    }

    @Override
    public Platform platform() {
        return platform;
    }

    @Override
    public ModuleCatalog catalog() {
        return catalog;
    }

    @Override
    public Clusters clusters() {
        return clusters;
    }

    @Override
    public GroupRoutes routes() {
        return routes;
    }

    @Override
    public long startedNanos() {
        return startedNanos;
    }

    @Override
    public void countModuleError() {
        moduleErrors++;
    }

    @Override
    public Object call(String caller, String callee, Object request) throws AnetException {
        return core.call(caller, callee, request);
    }

    @Override
    public void dropped(String reason, long count) {
        metering.dropped(reason, count);
    }
}

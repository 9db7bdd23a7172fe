package anet.node;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.config.ExitRule;
import anet.config.ModuleConfig;
import anet.crypto.SigningKey;
import anet.io.TcpExit;
import anet.module.Client;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.OutsideSocket;
import anet.node.client.ClientSessions;
import anet.node.host.GroupRoutes;
import anet.node.host.HostServices;
import anet.node.host.Metering;
import anet.node.host.ModuleHost;
import anet.node.host.Platform;
import anet.node.peer.Clusters;
import anet.node.peer.PeerConnection;
import anet.packet.Aep;
import anet.packet.Bundle;
import anet.packet.HostPort;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs one core module and implements its context, through which the module reaches the node's clusters, groups,
 * clients and keys.
 */
final class CoreModuleHost extends ModuleHost<CoreModule> implements CoreModule.Context {
    private final Platform platform;
    private final Clusters clusters;
    private final GroupRoutes routes;
    private final ClientSessions clients;
    private final Metering metering;
    private final Supplier<String> nodeName;

    CoreModuleHost(
            HostServices services,
            Clusters clusters,
            GroupRoutes routes,
            ClientSessions clients,
            Metering metering,
            Supplier<String> nodeName,
            ModuleConfig config)
            throws IOException {
        super(services, services.catalog().create(CoreModule.class, config));
        this.platform = services.platform();
        this.clusters = clusters;
        this.routes = routes;
        this.clients = clients;
        this.metering = metering;
        this.nodeName = nodeName;
        start(() -> module.start(this));
    }

    @Override
    public List<String> clusters() {
        return clusters.all().stream().map(cluster -> cluster.name).toList();
    }

    @Override
    public List<String> groups() {
        return routes.names();
    }

    @Override
    public List<String> clustersOf(String group, int service) {
        return routes.clustersOf(group, service);
    }

    @Override
    public List<String> clustersOf(String group) {
        return routes.clustersOf(group);
    }

    @Override
    public SigningKey signingKey(String name) throws IOException {
        return platform.signingKey(name);
    }

    @Override
    public String nodeName() {
        return nodeName.get();
    }

    @Override
    public SigningKey nodeKey() {
        return platform.nodeKey();
    }

    @Override
    public void dialOutside(HostPort target, List<ExitRule> rules, OutsideSocket.Events events) {
        OutsideSocket.Events guarded = new OutsideSocket.Events() {
            @Override
            public void connected(OutsideSocket socket) {
                if (isStopped()) {
                    socket.close(true);
                }
                guard(() -> events.connected(socket));
            }

            @Override
            public void received(byte[] bytes) {
                guard(() -> events.received(bytes));
            }

            @Override
            public void failed(AnetException error) {
                guard(() -> events.failed(error));
            }
        };
        offload(
                () -> TcpExit.resolve(target, rules),
                addresses -> TcpExit.dial(platform.eventLoop(), addresses, guarded),
                events::failed);
    }

    @Override
    public List<String> spread(String cluster, int service) {
        return routes.spread(cluster, service);
    }

    @Override
    public List<Client> listeners(String group, int service) {
        return clients.listeners(group, service);
    }

    @Override
    public List<String> destinations(String group, Aep packet) throws AnetException {
        List<String> reached = clustersOf(group, packet.service());
        if (reached.isEmpty()) {
            throw Failure.REFUSED.because("group '" + group + "' does not carry service " + packet.service());
        }
        List<String> destinations = new ArrayList<>();
        for (String cluster : reached) {
            if (clusters.get(cluster).passesOut(null, packet)) {
                for (String target : spread(cluster, packet.service())) {
                    if (!destinations.contains(target)) {
                        destinations.add(target);
                    }
                }
            }
        }
        if (destinations.isEmpty()) {
            String rule = requireNonNull(clusters.get(reached.get(0)).filter()).explain(packet);
            throw Failure.REFUSED.because(
                    "the filter of cluster '" + reached.get(0) + "' refuses it" + (rule.isEmpty() ? "" : ": " + rule));
        }
        return destinations;
    }

    @Override
    public boolean passesIn(String cluster, Aep packet) {
        return clusters.get(cluster).passesInFromChain(packet);
    }

    @Override
    public boolean hasFilter() {
        return clusters.hasFilter();
    }

    @Override
    public BitSet shed(@Nullable Connection connection, List<Aep> backlog, long bytes) {
        // A listening client's backlog may be from any cluster, so the first filter that picks any packets decides.
        BitSet victims = (connection == null ? clusters.all() : List.of(clusters.get(connection.cluster())))
                .stream()
                        .map(cluster -> cluster.victims(backlog, bytes))
                        .filter(chosen -> !chosen.isEmpty())
                        .findFirst()
                        .orElseGet(BitSet::new);
        long left = bytes
                - victims.stream().mapToLong(index -> backlog.get(index).size()).sum();
        // If the filter picked too few bytes, the rest are picked at random.
        while (left > 0 && victims.nextClearBit(0) < backlog.size()) {
            int index = victims.nextClearBit(random().nextInt(backlog.size()));
            if (index < backlog.size()) {
                victims.set(index);
                left -= backlog.get(index).size();
            }
        }
        metering.tell(meter -> victims.stream()
                .mapToObj(backlog::get)
                .forEach(packet -> IntStream.range(0, Bundle.count(packet))
                        .forEach(query -> meter.droppedOn(connection, packet))));
        return victims;
    }

    @Override
    public void reportBroken(Connection connection, String reason) {
        ((PeerConnection) connection).failLater(reason);
    }
}

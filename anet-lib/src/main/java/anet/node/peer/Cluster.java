package anet.node.peer;

import static java.util.Objects.requireNonNull;

import anet.base.Json;
import anet.config.ClusterConfig;
import anet.config.ConnectionConfig;
import anet.config.ModuleConfig;
import anet.core.call.MemberDirectory;
import anet.crypto.ClusterSecret;
import anet.link.Network;
import anet.module.ClusterFilter;
import anet.module.Connection;
import anet.module.HandshakeProtocol;
import anet.module.LinkLoss;
import anet.node.home.ConfigCheck;
import anet.node.host.FilterHost;
import anet.node.host.InstanceSet;
import anet.node.host.ModuleHost;
import anet.node.membership.Admission;
import anet.node.membership.Membership;
import anet.packet.Address;
import anet.packet.Aep;
import anet.packet.Services;
import java.io.IOException;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * This node's running part of one cluster. It owns the cluster's secret, endpoints, handshake module, filter and
 * connections, and updates them when the configuration changes.
 */
public final class Cluster {
    /** Each WebSocket URL needs an endpoint of its own, and peers can tell any number of them. */
    private static final int MAX_LEARNED = 256;

    final PeerEnvironment environment;
    public final String name;
    public final Set<PeerConnection> connections = new LinkedHashSet<>();

    private final InstanceSet<ConnectionConfig, Endpoint> endpoints = new InstanceSet<>(Endpoint::stop);
    private final Map<String, Endpoint> learned = new LinkedHashMap<>();
    private final InstanceSet<ModuleConfig, FilterHost> filters = new InstanceSet<>(ModuleHost::stop);
    private final InstanceSet<ModuleConfig, HandshakeHost> handshakes = new InstanceSet<>(this::retire);
    private @Nullable ClusterConfig config;
    private @Nullable Admission admission;

    Cluster(PeerEnvironment environment, String name) {
        this.environment = environment;
        this.name = name;
    }

    /** The first step of a change: stops whatever the new configuration does not keep. */
    void release(ClusterConfig next) throws IOException {
        Membership saved = environment.platform.membership(name);
        if (admission == null || !admission.membership().knows(saved.secret())) {
            stop();
            admission = new Admission(name, connections, environment.platform, saved, this::shareCertificates);
        }
        admission.lock.loadRequest();
        endpoints.retain(next.connections());
    }

    void bind(ClusterConfig next) throws IOException {
        config = next;
        endpoints.update(next.connections(), connection -> {
            Endpoint endpoint = Endpoint.configured(environment.services, connection);
            if (endpoint.listens()) {
                endpoint.listen(
                        network(), connection.address(), wire -> new PeerConnection(this).accept(endpoint, wire));
            }
            return endpoint;
        });
    }

    void configure(ClusterConfig next) throws IOException {
        filters.update(
                next.filter() == null ? List.of() : List.of(next.filter()),
                filter -> new FilterHost(environment.services, environment.metering, filter));
        handshakes.update(List.of(next.handshake()), handshake -> new HandshakeHost(this, handshake));
        tellHandshake(HandshakeProtocol::reconfigured);
    }

    void stop() {
        handshakes.retain(List.of());
        endpoints.retain(List.of());
        learned.values().forEach(Endpoint::stop);
        learned.clear();
        filters.retain(List.of());
    }

    private void retire(HandshakeHost handshake) {
        handshake.stop();
        List.copyOf(connections).forEach(PeerConnection::close);
    }

    /** Tells the module that lists the members what the lock says of them. */
    public void shareCertificates() {
        MemberDirectory.find((module, request) -> environment.services.call("node", module, request))
                .ifPresent(members ->
                        members.certified(name, admission().lock.log().nodes()));
    }

    /** Ends every open link, so that the handshake module makes each anew. */
    void restartLinks(String reason) {
        for (PeerConnection connection : List.copyOf(connections)) {
            if (connection.state() == Connection.State.OPEN) {
                connection.fail(LinkLoss.of(reason));
            }
        }
    }

    public ClusterConfig config() {
        return requireNonNull(config);
    }

    public ClusterSecret secret() {
        return admission().membership().secret();
    }

    public Admission admission() {
        return requireNonNull(admission);
    }

    Network network() {
        return admission().network;
    }

    /** Null only while the cluster starts or stops. */
    public @Nullable HandshakeHost handshake() {
        return handshakes.all().isEmpty() ? null : handshakes.all().get(0);
    }

    @Nullable
    String socks() {
        return handshakes.all().stream()
                .findFirst()
                .flatMap(host -> host.module.socksProxy())
                .orElse(null);
    }

    void tellHandshake(Consumer<HandshakeProtocol> event) {
        handshakes.all().forEach(host -> host.guard(() -> event.accept(host.module)));
    }

    public @Nullable FilterHost filter() {
        return filters.all().isEmpty() ? null : filters.all().get(0);
    }

    public boolean passesOut(@Nullable Connection to, Aep packet) {
        FilterHost filter = filter();
        return filter == null
                || packet.service() > Services.LAST
                || filter.outgoing(to, packet) == ClusterFilter.Verdict.PASS;
    }

    ClusterFilter.Verdict judgeIncoming(Connection from, Aep packet) {
        FilterHost filter = filter();
        return filter == null || packet.service() > Services.LAST
                ? ClusterFilter.Verdict.PASS
                : filter.incoming(from, packet);
    }

    public boolean passesInFromChain(Aep packet) {
        return judgeIncoming(new ChainConnection(name, environment.platform.self()), packet)
                == ClusterFilter.Verdict.PASS;
    }

    public BitSet victims(List<Aep> backlog, long bytes) {
        FilterHost filter = filter();
        return filter == null ? new BitSet() : filter.victims(backlog, bytes);
    }

    public List<Address> ownAddresses() {
        return endpoints.all().stream()
                .flatMap(endpoint -> endpoint.advertised().stream())
                .toList();
    }

    public List<Address> configuredPeers() {
        return config().connections().stream()
                .filter(connection -> !requireNonNull(endpoints.get(connection)).listens())
                .map(ConnectionConfig::address)
                .toList();
    }

    public List<Address> shareablePeers() {
        return config().connections().stream()
                .filter(connection -> !requireNonNull(endpoints.get(connection))
                        .protocols
                        .transport()
                        .runsPrograms())
                .map(ConnectionConfig::address)
                .toList();
    }

    /** The configured endpoint for an address, else the default one of its protocol. */
    Endpoint endpointFor(Address address) throws IOException {
        for (ConnectionConfig connection : config().connections()) {
            Endpoint endpoint = endpoints.get(connection);
            if (connection.address().equals(address) && endpoint != null && !endpoint.listens()) {
                return endpoint;
            }
        }
        ConfigCheck.checkForeign(List.of(address), environment.services.catalog());
        String key = address.protocol() + address.framingArgs();
        Endpoint endpoint = learned.get(key);
        if (endpoint == null) {
            if (learned.size() == MAX_LEARNED) {
                learned.remove(learned.keySet().iterator().next()).stop();
            }
            endpoint = Endpoint.learned(environment.services, address);
            learned.put(key, endpoint);
        }

        return endpoint;
    }

    public Json status() {
        HandshakeHost handshake = handshake();
        return new Json()
                .put("name", name)
                .put("addresses", ownAddresses())
                .put(
                        "lock",
                        admission().lock.log().isLocked()
                                ? admission().lock.log().id()
                                : null)
                .put("handshake", handshake == null ? new Json() : handshake.status());
    }
}

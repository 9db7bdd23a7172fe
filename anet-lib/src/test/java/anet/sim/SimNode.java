package anet.sim;

import anet.base.AnetException;
import anet.base.Json;
import anet.config.ConfigFile;
import anet.config.ConnectionConfig;
import anet.config.NodeConfig;
import anet.crypto.SigningKey;
import anet.node.Node;
import anet.node.lock.LockEntry;
import anet.node.lock.LockLog;
import anet.node.membership.Membership;
import anet.packet.Address;
import anet.packet.NodeId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A simulated machine that runs one node, which a test can configure, start, stop, crash and inspect. Its
 * configuration, clock and disk outlast each {@link SimProcess} that runs on it.
 */
public final class SimNode {
    public final String name;
    public final NodeId id;
    final SigningKey key;
    /** If not null, gets every array of random bytes that the node draws: all its secrets. */
    public List<byte[]> secrets;

    /** The highest protocol version that its links speak. */
    public int version = 3;

    public long clockSkewMillis;
    public int minConnections = 4;
    public int maxConnections = 32;
    /** 0 for a node that only dials out. */
    public int port = 1;
    /** The filter element of each cluster. */
    public String filter = "";
    /** The group elements, if one bridge over all clusters will not do. */
    public String groups = "";

    public String coreModules;

    public String meterArgs = "";

    /** The name that it tells its cluster. */
    public String memberName = "";

    final Map<String, Membership> memberships = new HashMap<>();

    final Map<String, LockLog> locks = new HashMap<>();
    LockEntry joinRequest;
    SigningKey recoveryKey;

    private final Simulation sim;
    private final Map<String, MemoryTables> disk = new LinkedHashMap<>();
    private final Map<String, List<String>> peersByCluster = new LinkedHashMap<>();
    private boolean discovery = true;
    private SimProcess process;
    private Node node;
    private long earlierModuleErrors;

    SimNode(Simulation sim, String name, SigningKey key) {
        this.sim = sim;
        this.name = name;
        this.coreModules = sim.coreModules;
        this.key = key;
        this.id = key.verifyingKey().nodeId();
    }

    public SimNode withoutDiscovery() {
        discovery = false;
        return this;
    }

    public SimNode dialling(SimNode peer) {
        return in("main", peer);
    }

    /** Makes the node a member of a cluster, with configured links to some peers there. */
    public SimNode in(String cluster, SimNode... peers) {
        List<String> addresses = peersByCluster.computeIfAbsent(cluster, unused -> new ArrayList<>());
        Arrays.stream(peers)
                .map(peer -> peer.address(cluster))
                .filter(address -> !addresses.contains(address))
                .forEach(addresses::add);
        return this;
    }

    private String address(String cluster) {
        return name + "." + cluster + ":" + port;
    }

    private NodeConfig config() throws AnetException {
        if (peersByCluster.isEmpty()) {
            in("main");
        }
        StringBuilder references = new StringBuilder();
        StringBuilder clusters = new StringBuilder();
        peersByCluster.forEach((cluster, peers) -> {
            references.append("<ClusterRef name='" + cluster + "'/>");
            clusters.append(
                    "<Cluster name='%s'><HandshakeProtocol module='mesh' args='%s' minConnections='%d' maxConnections='%d'>"
                            .formatted(cluster, discovery ? "" : "--no-discovery", minConnections, maxConnections));
            clusters.append(
                    port == 0 ? "" : ConnectionConfig.xml(Address.parse(address(cluster)), List.of("--listen")));
            peers.forEach(peer -> clusters.append(ConnectionConfig.xml(Address.parse(peer), List.of())));
            clusters.append("</HandshakeProtocol>" + filter + "</Cluster>");
        });
        String bridge = "<ClusterGroup name='default' module='bridge'>" + references + "</ClusterGroup>";
        return NodeConfig.of(ConfigFile.parse(
                "<ANet name='" + memberName
                        + "' access='rw'><ClientConnection module='none'/><BandwidthManager module='meter' args='"
                        + meterArgs
                        + "'/>"
                        + (groups.isEmpty() ? bridge : groups) + "<CoreModules>" + coreModules + "</CoreModules>"
                        + clusters + "</ANet>",
                name));
    }

    public SimNode start() {
        process = new SimProcess(sim, this);
        node = new Node(process, sim.catalog);
        return reconfigure();
    }

    public SimNode reconfigure() {
        try {
            node.apply(config());
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void stop() {
        node.stop();
        crash();
    }

    /** Like a power cut: peers hear nothing, and work that had not reached the disk is lost. */
    public void crash() {
        earlierModuleErrors = moduleErrors();
        process.alive = false;
        disk.values().forEach(tables -> tables.folder().cutPower(sim.random));
    }

    public void freeze(boolean frozen) {
        process.freeze(frozen);
    }

    public boolean isRunning() {
        return process != null && process.alive;
    }

    public MemoryTables disk(String storage) {
        return disk.computeIfAbsent(storage, unused -> new MemoryTables());
    }

    public SimClient client() {
        return new SimClient(sim, process, node);
    }

    public Json status() {
        return node.status();
    }

    public List<Json> connections() {
        return status().list("connections", Json.class);
    }

    /** The ids of the peers with an open link. */
    public List<String> neighbours() {
        return connections().stream()
                .filter(connection -> connection.text("state").equals("open"))
                .map(connection -> connection.text("peer"))
                .toList();
    }

    public long drops(String reason) {
        return status().object("traffic").object("drops").numberOr(reason, 0);
    }

    /** All that it has put on its links. */
    public long bytesOut() {
        Json traffic = status().object("traffic");
        return traffic.requiredNumber("bytesOut");
    }

    long moduleErrors() {
        return earlierModuleErrors + (isRunning() ? status().requiredNumber("moduleErrors") : 0);
    }

    @Override
    public String toString() {
        return name;
    }
}

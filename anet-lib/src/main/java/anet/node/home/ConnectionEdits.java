package anet.node.home;

import anet.base.AnetException;
import anet.config.ClusterConfig;
import anet.config.ConfigFile;
import anet.config.ConnectionConfig;
import anet.config.NodeConfig;
import anet.packet.Address;
import anet.packet.HostPort;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Adds and removes the Connection elements of one cluster in a configuration file. */
public final class ConnectionEdits {
    public static final String LISTEN = "--listen";

    private ConnectionEdits() {}

    public static boolean listens(ConnectionConfig connection) {
        return connection.transport().args().contains(LISTEN);
    }

    /** Adds a Connection element for each of the addresses that the cluster does not have yet. */
    public static ConfigFile add(ConfigFile file, String cluster, List<Address> addresses) throws AnetException {
        ConfigFile edited = file;
        for (Address address : addresses) {
            ClusterConfig config = NodeConfig.of(edited).cluster(cluster);
            if (config.connections().stream()
                    .noneMatch(connection -> connection.address().equals(address))) {
                edited = edited.add(config.handshake().element(), ConnectionConfig.xml(address, List.of()));
            }
        }
        return edited;
    }

    public static ConfigFile remove(ConfigFile file, String cluster, Predicate<ConnectionConfig> unwanted)
            throws AnetException {
        Optional<ConnectionConfig> next = NodeConfig.of(file).cluster(cluster).connections().stream()
                .filter(unwanted)
                .findFirst();
        return next.isEmpty() ? file : remove(file.remove(next.get().element()), cluster, unwanted);
    }

    /**
     * Gives a free port to each listener that an edit has brought with port 0, which would otherwise differ at each start.
     *
     * @param picked the addresses that were picked for the same edit of another copy of the file; new ones are added
     */
    public static ConfigFile pickPorts(ConfigFile before, ConfigFile after, Map<String, String> picked)
            throws AnetException {
        List<String> earlier = withPortZero(before).keySet().stream().toList();
        for (Map.Entry<String, ConnectionConfig> listener : withPortZero(after).entrySet()) {
            if (!earlier.contains(listener.getKey())) {
                String address = picked.get(listener.getKey());
                try {
                    address = address != null
                            ? address
                            : HomeSetup.freePort(
                                            HostPort.parse(listener.getValue().peerId())
                                                    .host(),
                                            0)
                                    .toString();
                } catch (IOException e) {
                    throw AnetException.of(e);
                }
                picked.put(listener.getKey(), address);
                return pickPorts(
                        before, after.set(listener.getValue().transport().element(), "peerID", address), picked);
            }
        }
        return after;
    }

    /** By cluster and address. */
    private static Map<String, ConnectionConfig> withPortZero(ConfigFile file) throws AnetException {
        Map<String, ConnectionConfig> found = new LinkedHashMap<>();
        for (ClusterConfig cluster : NodeConfig.of(file).clusters()) {
            cluster.connections().stream()
                    .filter(connection -> listens(connection)
                            && connection.peerId().endsWith(":0")
                            && connection.address().transport().matches("tcp|quic"))
                    .forEach(connection -> found.put(cluster.name() + " " + connection.address(), connection));
        }
        return found;
    }
}

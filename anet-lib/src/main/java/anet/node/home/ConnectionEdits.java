package anet.node.home;

import anet.base.AnetException;
import anet.config.ClusterConfig;
import anet.config.ConfigFile;
import anet.config.ConnectionConfig;
import anet.config.NodeConfig;
import anet.packet.Address;
import java.util.List;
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
}

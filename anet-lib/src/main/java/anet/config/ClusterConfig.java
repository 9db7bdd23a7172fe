package anet.config;

import anet.base.AnetException;
import anet.packet.Address;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A parsed Cluster element of anet.xml: the cluster's name, handshake module, connections and filter.
 *
 * @param maxConnections {@link Integer#MAX_VALUE} for no limit
 */
public record ClusterConfig(
        String name,
        ModuleConfig handshake,
        int minConnections,
        int maxConnections,
        List<ConnectionConfig> connections,
        @Nullable ModuleConfig filter) {

    static ClusterConfig of(Element cluster) throws AnetException {
        Element handshake = cluster.first("HandshakeProtocol").orElseThrow();
        int min = number(handshake, "minConnections", 0);
        int max = number(handshake, "maxConnections", -1);
        if (max >= 0 && min > max) {
            throw handshake.problem("minConnections (" + min + ") is above maxConnections (" + max + ")", "");
        }
        Map<Address, ConnectionConfig> connections = new LinkedHashMap<>();
        for (Element element : handshake.all("Connection")) {
            ConnectionConfig connection = ConnectionConfig.of(element);
            if (connections.put(connection.address(), connection) != null) {
                throw element.problem("the address " + connection.address() + " is listed twice", "");
            }
        }
        return new ClusterConfig(
                NodeConfig.name(cluster),
                ModuleConfig.of(handshake),
                min,
                max < 0 ? Integer.MAX_VALUE : max,
                List.copyOf(connections.values()),
                ModuleConfig.optional(cluster, "ClusterFilter"));
    }

    /** Reads a whole-number attribute. {@code lowest} is both the default and the lowest valid value. */
    private static int number(Element element, String attribute, int lowest) throws AnetException {
        String text = element.attribute(attribute, Integer.toString(lowest)).strip();
        if (!text.matches("[-+]?\\d{1,9}") || Integer.parseInt(text) < lowest) {
            throw element.problem(attribute + " is '" + text + "', not a whole number from " + lowest + " up", "");
        }
        return Integer.parseInt(text);
    }
}

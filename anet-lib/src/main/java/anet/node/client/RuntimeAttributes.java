package anet.node.client;

import anet.config.ConfigView;
import anet.config.ConnectionConfig;
import anet.config.Element;
import anet.node.peer.Cluster;
import anet.node.peer.PeerConnection;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Supplies the live state that clients see when they query the configuration: attributes such as a connection's id,
 * status and buffer sizes, and Connection elements for the links that anet.xml does not list.
 */
final class RuntimeAttributes implements ConfigView.Live {
    private final IdentityHashMap<Element, Map<String, String>> attributes = new IdentityHashMap<>();
    private final IdentityHashMap<Element, List<Element>> children = new IdentityHashMap<>();

    RuntimeAttributes(NodeControl node) {
        List<Element> elements = node.config().file().root().all("Cluster");
        for (int index = 0; index < elements.size(); index++) {
            attributes.put(elements.get(index), Map.of("id", Integer.toString(index + 1)));
            add(node.clusters().get(node.config().clusters().get(index).name()));
        }
    }

    private void add(Cluster cluster) {
        List<Element> others = new ArrayList<>();
        for (PeerConnection connection : cluster.connections) {
            Map<String, String> own = new LinkedHashMap<>();
            own.put("id", Long.toString(connection.id()));
            own.put("status", connection.state().name().toLowerCase(Locale.ROOT));
            // A packet is handled as soon as it is whole, so none waits.
            own.put("inBuffer", "0");
            own.put("outBuffer", Long.toString(connection.queuedBytes()));
            Map<String, String> transport = connection.peer() == null
                    ? Map.of()
                    : Map.of("id", connection.peer().hex());
            Optional<ConnectionConfig> configured = cluster.config().connections().stream()
                    .filter(entry -> entry.address().equals(connection.dialled()))
                    .findFirst();
            if (configured.isPresent()) {
                attributes.put(configured.get().element(), own);
                attributes.put(configured.get().transport().element(), transport);
            } else if (!connection.protocols().isEmpty()) {
                others.add(Element.loose("Connection", own, protocols(connection, transport)));
            }
        }
        children.put(cluster.config().handshake().element(), others);
    }

    private static List<Element> protocols(PeerConnection connection, Map<String, String> id) {
        List<String> names = connection.protocols();
        Map<String, String> transport = new LinkedHashMap<>();
        transport.put("module", names.get(0));
        transport.put("peerID", connection.remote());
        transport.put("subnet", connection.subnet());
        transport.putAll(id);
        List<Element> elements = new ArrayList<>();
        names.stream()
                .skip(1)
                .forEach(name -> elements.add(Element.loose("PacketProtocol", Map.of("module", name), List.of())));
        elements.add(Element.loose("ConnectionProtocol", transport, List.of()));
        return elements;
    }

    @Override
    public Map<String, String> attributes(Element element) {
        return attributes.getOrDefault(element, Map.of());
    }

    @Override
    public List<Element> children(Element element) {
        return children.getOrDefault(element, List.of());
    }
}

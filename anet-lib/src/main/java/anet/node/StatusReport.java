package anet.node;

import anet.base.Json;
import anet.base.Version;
import anet.command.Target;
import anet.module.BandwidthManager;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** The answer to Get Status. Its fields are a public interface: add, never rename. */
final class StatusReport {
    private StatusReport() {}

    static Json of(Node node) {
        List<Session> sessions = node.clients.all();
        Set<Integer> services = sessions.stream()
                .flatMap(session -> session.registrations.services())
                .collect(Collectors.toCollection(TreeSet::new));
        boolean allServices = services.remove(Target.ALL_SERVICES);
        Json modules = new Json();
        node.core.all().forEach(host -> modules.put(host.module.name(), host.status()));
        Host<BandwidthManager> meter = node.meter();
        return new Json()
                .put("pid", ProcessHandle.current().pid())
                .put("node", node.platform.self())
                .put("version", Version.current())
                .put("uptimeMillis", TimeUnit.NANOSECONDS.toMillis(node.platform.steadyNanos() - node.startedNanos))
                .put("platform", node.platform.describe())
                .put("clients", sessions.size())
                .put("services", services)
                .put("allServices", allServices)
                .put(
                        "groups",
                        node.config().groups().stream()
                                .map(group ->
                                        new Json().put("name", group.name()).put("clusters", group.clusters()))
                                .toList())
                .put(
                        "clusters",
                        node.clusters.all().stream().map(StatusReport::cluster).toList())
                .put(
                        "connections",
                        node.clusters.all().stream()
                                .flatMap(cluster -> cluster.connections.stream())
                                .map(PeerConnection::status)
                                .toList())
                .put("modules", modules)
                .put("moduleErrors", node.moduleErrors)
                .put("traffic", meter == null ? new Json() : meter.status());
    }

    private static Json cluster(Cluster cluster) {
        HandshakeHost handshake = cluster.handshake();
        return new Json()
                .put("name", cluster.name)
                .put("addresses", cluster.ownAddresses())
                .put("handshake", handshake == null ? new Json() : handshake.status());
    }
}

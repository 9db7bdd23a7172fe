package anet.ctl.node;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.packet.NodeId;
import anet.sdk.AnetClient;
import anet.sdk.Member;
import anet.sdk.NodeStatus;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * The members of all the node's clusters, and the links between other nodes. Both are empty if the daemon does not know them.
 */
record Mesh(List<Member> members, List<Json> links) {
    static Mesh of(AnetClient client) throws IOException {
        Map<List<Object>, Member> members = new LinkedHashMap<>();
        List<Json> links = List.of();
        try {
            links = Json.parse(client.call("", "twdt.mesh", "{}")).list("links", Json.class);
            for (String group : client.nodeStatus().groups()) {
                client.members(group)
                        .list()
                        .forEach(member -> members.put(List.of(member.cluster(), member.node()), member));
            }
        } catch (AnetException e) {
            if (e.failure() != Failure.NOT_FOUND && e.failure() != Failure.REFUSED) {
                throw e;
            }
        }
        return new Mesh(List.copyOf(members.values()), links);
    }

    /** The live members of a cluster without which the others would fall apart: the cut vertices of its links. */
    List<Member> cutVertices(String cluster, NodeStatus status) {
        List<Member> alive = members.stream()
                .filter(member -> member.cluster().equals(cluster) && member.state() == Member.State.ALIVE)
                .toList();
        Map<NodeId, Set<NodeId>> neighbours = new HashMap<>();
        alive.forEach(member -> neighbours.put(member.node(), new HashSet<>()));
        BiConsumer<NodeId, NodeId> link = (one, other) -> {
            if (neighbours.containsKey(one) && neighbours.containsKey(other)) {
                requireNonNull(neighbours.get(one)).add(other);
                requireNonNull(neighbours.get(other)).add(one);
            }
        };
        links.stream()
                .filter(remote -> remote.text("cluster").equals(cluster))
                .forEach(remote -> link.accept(new NodeId(remote.text("from")), new NodeId(remote.text("to"))));
        status.links().stream()
                .filter(own -> own.isOpen() && own.cluster().equals(cluster))
                .forEach(own -> link.accept(status.node(), own.peer().orElseThrow()));
        return alive.stream()
                .filter(member -> isCutVertex(member.node(), neighbours))
                .toList();
    }

    /** Whether some of the node's neighbours reach each other only through it. */
    private static boolean isCutVertex(NodeId node, Map<NodeId, Set<NodeId>> neighbours) {
        Set<NodeId> unreached = new HashSet<>(requireNonNull(neighbours.get(node)));
        Queue<NodeId> frontier = new ArrayDeque<>(unreached.stream().limit(1).toList());
        Set<NodeId> seen = new HashSet<>(Set.of(node));
        seen.addAll(frontier);
        while (!frontier.isEmpty() && !unreached.isEmpty()) {
            NodeId next = frontier.remove();
            unreached.remove(next);
            requireNonNull(neighbours.get(next)).stream().filter(seen::add).forEach(frontier::add);
        }
        return !unreached.isEmpty();
    }
}

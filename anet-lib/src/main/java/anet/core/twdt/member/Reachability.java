package anet.core.twdt.member;

import anet.core.call.KnownMember;
import anet.core.twdt.directory.Descriptor;
import anet.packet.NodeId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;

/** Finds the members that are alive: those that links lead to from this node. */
final class Reachability {
    private Reachability() {}

    /**
     * A link counts if both ends list it, so the last descriptor of a node that has died shows nothing. An end without a
     * descriptor cannot say, and is taken to agree. The nearest nodes come first.
     */
    static Set<NodeId> from(Descriptor own, Map<NodeId, Descriptor> descriptors) {
        Map<NodeId, List<NodeId>> listers = new HashMap<>();
        descriptors.forEach((node, descriptor) -> descriptor.neighbours().stream()
                .filter(other -> !descriptors.containsKey(other))
                .forEach(other -> listers.computeIfAbsent(other, unused -> new ArrayList<>())
                        .add(node)));
        Set<NodeId> reached = new LinkedHashSet<>(List.of(own.key().nodeId()));
        reached.addAll(own.neighbours());
        Queue<NodeId> frontier = new ArrayDeque<>(own.neighbours());
        while (!frontier.isEmpty()) {
            NodeId from = frontier.remove();
            Descriptor descriptor = descriptors.get(from);
            for (NodeId to : descriptor == null ? listers.getOrDefault(from, List.of()) : descriptor.neighbours()) {
                Descriptor other = descriptors.get(to);
                if (reached.size() < KnownMember.MAX_COUNT
                        && !reached.contains(to)
                        && (other == null || other.neighbours().contains(from))) {
                    reached.add(to);
                    frontier.add(to);
                }
            }
        }
        return reached;
    }
}

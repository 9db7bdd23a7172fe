package anet.core.twdt.member;

import anet.core.call.KnownMember;
import anet.core.twdt.directory.Descriptor;
import anet.packet.NodeId;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Predicate;

/** Finds the members that are alive: those that links lead to from this node. */
final class Reachability {
    /** How many nodes without a descriptor a path may pass. Each costs a look at all descriptors. */
    private static final int MAX_UNDESCRIBED_HOPS = 4;

    private final Map<NodeId, Descriptor> descriptors;
    private final Predicate<NodeId> admitted;
    private final Set<NodeId> reached = new LinkedHashSet<>();
    private final Queue<NodeId> frontier = new ArrayDeque<>();

    private Reachability(Map<NodeId, Descriptor> descriptors, Predicate<NodeId> admitted) {
        this.admitted = admitted;
        this.descriptors = descriptors;
    }

    /**
     * A link counts if both ends list it, so the last descriptor of a node that has died shows nothing. An end without a
     * descriptor cannot say, and is taken to agree. The nearest nodes come first.
     */
    static Set<NodeId> from(Descriptor own, Map<NodeId, Descriptor> descriptors, Predicate<NodeId> admitted) {
        Reachability search = new Reachability(descriptors, admitted);
        search.reached.add(own.key().nodeId());
        own.neighbours().forEach(search::reach);
        Set<NodeId> undescribed = search.followDescriptors();
        for (int hop = 0; hop < MAX_UNDESCRIBED_HOPS && !undescribed.isEmpty(); hop++) {
            search.reachThoseThatList(undescribed);
            undescribed = search.followDescriptors();
        }
        return search.reached;
    }

    private void reach(NodeId node) {
        if (reached.size() < KnownMember.MAX_COUNT && admitted.test(node) && reached.add(node)) {
            frontier.add(node);
        }
    }

    /** Empties the frontier, and returns the nodes without a descriptor at which the search stopped. */
    private Set<NodeId> followDescriptors() {
        Set<NodeId> undescribed = new HashSet<>();
        while (!frontier.isEmpty() && reached.size() < KnownMember.MAX_COUNT) {
            NodeId from = frontier.remove();
            Descriptor descriptor = descriptors.get(from);
            if (descriptor == null) {
                undescribed.add(from);
                continue;
            }
            for (NodeId to : descriptor.neighbours()) {
                Descriptor other = descriptors.get(to);
                if (!reached.contains(to)
                        && (other == null || other.neighbours().contains(from))) {
                    reach(to);
                }
            }
        }
        return undescribed;
    }

    private void reachThoseThatList(Set<NodeId> undescribed) {
        descriptors.forEach((node, descriptor) -> {
            if (!reached.contains(node) && descriptor.neighbours().stream().anyMatch(undescribed::contains)) {
                reach(node);
            }
        });
    }
}

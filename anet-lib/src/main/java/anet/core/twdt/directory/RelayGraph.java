package anet.core.twdt.directory;

import static java.util.Objects.requireNonNull;

import anet.packet.NodeId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** The relays that this node can reach, and the links between them that both ends list. */
final class RelayGraph {
    private static final int MAX_NODES = 2048;
    private static final int MAX_STEPS = 5000;

    private final NodeId self;
    private final RandomGenerator random;
    private final Map<NodeId, List<NodeId>> links = new LinkedHashMap<>();
    private int steps;

    /** @param linksOf the relays that a node has links to; for this node itself too */
    RelayGraph(NodeId self, Function<NodeId, List<NodeId>> linksOf, RandomGenerator random) {
        this.self = self;
        this.random = random;
        Set<NodeId> reached = new HashSet<>(Set.of(self));
        for (Queue<NodeId> frontier = new ArrayDeque<>(reached); !frontier.isEmpty(); ) {
            NodeId from = frontier.remove();
            List<NodeId> onward = new ArrayList<>();
            for (NodeId to : linksOf.apply(from)) {
                if (reached.size() < MAX_NODES && reached.add(to)) {
                    frontier.add(to);
                }
                if (reached.contains(to)) {
                    onward.add(to);
                }
            }
            links.put(from, onward);
        }
    }

    /** In random order. */
    List<NodeId> linksOf(NodeId node) {
        return shuffled(links.getOrDefault(node, List.of()));
    }

    private <T> List<T> shuffled(Collection<T> items) {
        List<T> mixed = new ArrayList<>();
        items.forEach(item -> mixed.add(random.nextInt(mixed.size() + 1), item));
        return mixed;
    }

    /** How many links lie between a node and each other within the radius, on ways that do not pass this node. */
    Map<NodeId, Integer> distancesFrom(NodeId start, int radius) {
        Map<NodeId, Integer> distances = new LinkedHashMap<>(Map.of(start, 0));
        for (Queue<NodeId> frontier = new ArrayDeque<>(List.of(start)); !frontier.isEmpty(); ) {
            NodeId from = frontier.remove();
            int next = requireNonNull(distances.get(from)) + 1;
            for (NodeId to : next > radius ? List.<NodeId>of() : links.getOrDefault(from, List.of())) {
                if (!to.equals(self) && distances.putIfAbsent(to, next) == null) {
                    frontier.add(to);
                }
            }
        }
        return distances;
    }

    /**
     * Groups the candidates, in random order. All that hang on one node, as the keys that it has made up do, form one group
     * with it. With only one link, everything hangs on that neighbour, so the groups are those that it sees.
     */
    List<List<NodeId>> groups(Collection<NodeId> candidates) {
        List<NodeId> own = requireNonNull(links.get(self));
        Map<NodeId, NodeId> heads = new CutVertices(own.size() == 1 ? own.get(0) : self).heads();
        Map<NodeId, List<NodeId>> groups = new LinkedHashMap<>();
        shuffled(candidates)
                .forEach(node -> groups.computeIfAbsent(heads.getOrDefault(node, node), unused -> new ArrayList<>())
                        .add(node));
        return shuffled(groups.values());
    }

    /** Hopcroft and Tarjan's depth-first search for the nodes whose loss would cut others off from the root. */
    private final class CutVertices {
        private final NodeId root;
        private final Map<NodeId, Integer> order = new HashMap<>();
        private final Map<NodeId, NodeId> parents = new LinkedHashMap<>();
        private final Set<NodeId> hangingOnParent = new HashSet<>();

        CutVertices(NodeId root) {
            this.root = root;
        }

        /** Returns the earliest node in the search that the subtree has a link to. */
        private int visit(NodeId node) {
            int own = order.size();
            order.put(node, own);
            int lowest = own;
            for (NodeId next : links.getOrDefault(node, List.of())) {
                Integer low = order.get(next);
                if (low == null) {
                    parents.put(next, node);
                    low = visit(next);
                    if (low >= own && !node.equals(root)) {
                        hangingOnParent.add(next);
                    }
                }
                lowest = Math.min(lowest, low);
            }
            return lowest;
        }

        /** For each node that hangs on another, the one nearest to the root that it hangs on. */
        Map<NodeId, NodeId> heads() {
            visit(root);
            Map<NodeId, NodeId> heads = new HashMap<>();
            parents.forEach((node, parent) -> {
                if (heads.containsKey(parent) || hangingOnParent.contains(node)) {
                    heads.put(node, heads.getOrDefault(parent, parent));
                }
            });
            return heads;
        }
    }

    /** The number of relays in the longest chain from that first one, up to the limit. */
    int longest(NodeId first, int limit) {
        int length = limit;
        while (length > 1 && any(first, length, (from, to) -> true).isEmpty()) {
            length--;
        }
        return length;
    }

    /** A random chain of that length; else empty. */
    List<NodeId> any(NodeId first, int length, BiPredicate<NodeId, NodeId> usable) {
        return search(first, length, (node, left) -> true, usable);
    }

    /** A random one of the shortest chains from the first relay to the proxy that have a length in the range; else empty. */
    List<NodeId> route(NodeId first, NodeId proxy, int shortest, int longest, BiPredicate<NodeId, NodeId> usable) {
        Map<NodeId, Integer> distances = distancesFrom(proxy, longest - 1);
        List<NodeId> path = List.of();
        for (int length = shortest; length <= longest && path.isEmpty(); length++) {
            path = search(
                    first,
                    length,
                    (node, left) -> distances.getOrDefault(node, longest) <= left && node.equals(proxy) == (left == 0),
                    usable);
        }
        return path;
    }

    /** @param fits whether a node can have that many relays after it */
    private List<NodeId> search(
            NodeId first, int length, BiPredicate<NodeId, Integer> fits, BiPredicate<NodeId, NodeId> usable) {
        steps = 0;
        List<NodeId> path = new ArrayList<>(List.of(first));
        return fits.test(first, length - 1) && extend(path, length, fits, usable) ? path : List.of();
    }

    private boolean extend(
            List<NodeId> path, int length, BiPredicate<NodeId, Integer> fits, BiPredicate<NodeId, NodeId> usable) {
        NodeId last = path.get(path.size() - 1);
        for (NodeId next : path.size() == length ? List.<NodeId>of() : linksOf(last)) {
            if (!next.equals(self)
                    && !path.contains(next)
                    && fits.test(next, length - path.size() - 1)
                    && usable.test(last, next)
                    && ++steps < MAX_STEPS) {
                path.add(next);
                if (extend(path, length, fits, usable)) {
                    return true;
                }
                path.remove(path.size() - 1);
            }
        }
        return path.size() == length;
    }
}

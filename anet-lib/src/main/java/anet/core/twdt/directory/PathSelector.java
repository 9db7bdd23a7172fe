package anet.core.twdt.directory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.module.CoreModule;
import anet.module.Storage;
import anet.packet.NodeId;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Picks the relays for a proxy chain in one cluster. It uses descriptors alone, and takes a random walk along the links
 * that both of their nodes list.
 */
public final class PathSelector {
    private static final int MAX_STEPS = 5000;
    private static final Duration AVOID_TIME = Duration.ofSeconds(10);
    /** The table that maps a cluster to its guard. */
    public static final String GUARDS = "guards";

    /**
     * @param settled false if a longer path may turn up at any moment, as when a link has just changed
     */
    public record Choice(List<Descriptor> relays, boolean settled) {}

    private record Step(NodeId from, NodeId to) {}

    public final Directory directory;
    private final CoreModule.Context context;
    private final Storage storage;
    private final NodeId self;
    /** Steps at which a chain lately failed, and until when they are avoided. */
    private final Map<Step, Long> avoidedUntil = new HashMap<>();
    /** The preferred first relay. Each change risks picking a hostile node, so it is kept for as long as it works. */
    private @Nullable NodeId guard;

    private int steps;

    public PathSelector(CoreModule.Context context, Storage storage, Directory directory) {
        this.context = context;
        this.storage = storage;
        this.directory = directory;
        this.self = context.nodeKey().verifyingKey().nodeId();
        storage.submit(
                tables -> Optional.ofNullable(tables.get(GUARDS).get(key())),
                saved -> saved.ifPresent(id -> guard = NodeId.of(id)),
                this::storageFailed);
    }

    private byte[] key() {
        return directory.cluster.getBytes(UTF_8);
    }

    private void storageFailed(AnetException error) {
        context.log().warn("cannot remember the first hop: {}", error.getMessage());
    }

    /** The longest path of up to {@code wanted} relays that leaves a node of the mesh for the channel's other end. */
    public Choice choose(int wanted) {
        if (wanted == 0) {
            return new Choice(List.of(), true);
        }
        avoidedUntil.values().removeIf(until -> context.steadyNanos() - until > 0);
        Set<NodeId> neighbours = directory.neighbours();
        Set<NodeId> reached = new HashSet<>(Set.of(self));
        boolean settled = survey(neighbours, reached, wanted + 2) && avoidedUntil.isEmpty();
        int length = Math.max(0, Math.min(wanted, reached.size() - 2));

        List<NodeId> firsts = usable(self, neighbours, List.of());
        if (guard != null && firsts.remove(guard)) {
            firsts.add(0, guard);
        }
        List<NodeId> best = List.of();
        for (int index = 0; index < firsts.size() && best.size() < length; index++) {
            steps = 0;
            List<NodeId> path = walk(new ArrayList<>(List.of(firsts.get(index))), length);
            best = path.size() > best.size() ? path : best;
        }
        return new Choice(best.stream().map(this::descriptor).toList(), settled);
    }

    /**
     * Adds reachable nodes to {@code reached}, until there are enough. Returns whether every link on the way is listed
     * by both of its nodes.
     */
    private boolean survey(Set<NodeId> neighbours, Set<NodeId> reached, int enough) {
        boolean mutual = true;
        Queue<NodeId> frontier = new ArrayDeque<>(List.of(self));
        while (!frontier.isEmpty() && reached.size() < 8 * enough) {
            NodeId from = frontier.remove();
            for (NodeId to : from.equals(self) ? neighbours : descriptor(from).neighbours()) {
                if (!to.equals(self) && !lists(to, from)) {
                    mutual = false;
                } else if (reached.add(to)) {
                    frontier.add(to);
                }
            }
        }
        return mutual;
    }

    private boolean lists(NodeId node, NodeId neighbour) {
        Descriptor descriptor = directory.nodes.get(node);
        return descriptor != null && descriptor.neighbours().contains(neighbour);
    }

    private Descriptor descriptor(NodeId node) {
        return requireNonNull(directory.nodes.get(node));
    }

    /** The candidates that can be the next relay after {@code from}, in random order. */
    private List<NodeId> usable(NodeId from, Set<NodeId> candidates, List<NodeId> taken) {
        List<NodeId> usable = new ArrayList<>();
        for (NodeId to : candidates) {
            if (!to.equals(self)
                    && !taken.contains(to)
                    && lists(to, from)
                    && descriptor(to).relays()
                    && !avoidedUntil.containsKey(new Step(from, to))) {
                usable.add(context.random().nextInt(usable.size() + 1), to);
            }
        }
        return usable;
    }

    private List<NodeId> walk(List<NodeId> path, int length) {
        List<NodeId> best = List.copyOf(path);
        NodeId last = path.get(path.size() - 1);
        for (NodeId next : path.size() == length
                ? List.<NodeId>of()
                : usable(last, descriptor(last).neighbours(), path)) {
            if (best.size() == length || ++steps > MAX_STEPS) {
                break;
            }
            path.add(next);
            List<NodeId> longer = walk(path, length);
            path.remove(path.size() - 1);
            best = longer.size() > best.size() ? longer : best;
        }
        return best;
    }

    /** Notes that a chain failed after {@code reached} of its relays, so that the next step is avoided for a while. */
    public void failed(List<Descriptor> relays, int reached) {
        if (reached < relays.size()) {
            avoidedUntil.put(
                    new Step(
                            reached == 0 ? self : relays.get(reached - 1).key().nodeId(),
                            relays.get(reached).key().nodeId()),
                    context.steadyNanos() + AVOID_TIME.toNanos());
        }
    }

    /**
     * Makes the chain's first relay the guard, unless the present guard is still a neighbour. Nodes further along must
     * not be able to force a change of guard by failing.
     */
    public void built(List<Descriptor> relays) {
        if (!relays.isEmpty() && (guard == null || !directory.neighbours().contains(guard))) {
            NodeId chosen = relays.get(0).key().nodeId();
            guard = chosen;
            storage.submit(
                    tables -> {
                        tables.get(GUARDS).put(key(), chosen.toBytes());
                        return true;
                    },
                    done -> {},
                    this::storageFailed);
        }
    }

    /** Whether the cluster has other nodes, none of which is linked just now; or may have, as the node has just started. */
    public boolean isCutOff() {
        return !directory.isLoaded()
                || (directory.neighbours().isEmpty()
                        && directory.nodes.keySet().stream().anyMatch(node -> !node.equals(self)));
    }
}

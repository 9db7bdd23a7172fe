package anet.core.twdt.directory;

import static java.util.Objects.requireNonNull;

import anet.command.ChannelCommand;
import anet.core.call.KnownMember;
import anet.core.call.MemberDirectory;
import anet.module.CoreModule;
import anet.module.Storage;
import anet.packet.NodeId;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Picks the relays for a proxy chain in one cluster, from descriptors alone: a guard, then a proxy from the whole mesh,
 * then a way between them. A relay that makes chains fail can neither shorten them nor pick their proxy.
 */
public final class PathSelector {
    private static final int MAX_PROXY_TRIES = 32;
    private static final Duration AVOID_TIME = Duration.ofSeconds(10);

    /**
     * @param relays empty if every chain of the possible length has lately failed
     * @param possible how many relays the mesh allows, whatever has failed
     * @param settled false if a longer path may turn up at any moment, as when a link has just changed
     * @param awaitsGuard whether the first relay would be a new guard only because the known ones are not linked
     */
    public record Choice(List<Descriptor> relays, int possible, boolean settled, boolean awaitsGuard) {}

    private record Step(NodeId from, NodeId to) {}

    /** Finds a chain from a first relay, with a length in a range; else none. */
    @FunctionalInterface
    private interface Router {
        List<NodeId> route(RelayGraph graph, NodeId first, int shortest, int longest);
    }

    public final Directory directory;
    private final Guards guards;
    private final CoreModule.Context context;
    private final MemberDirectory members;
    private final NodeId self;
    private final long secret;
    /** Steps at which a chain lately failed, and until when they are avoided. */
    private final Map<Step, Long> avoidedUntil = new HashMap<>();

    public PathSelector(CoreModule.Context context, Storage storage, Directory directory, MemberDirectory members) {
        this.context = context;
        this.directory = directory;
        this.members = members;
        this.self = context.nodeKey().verifyingKey().nodeId();
        this.secret = context.random().nextLong();
        this.guards = new Guards(context, storage, directory.cluster);
    }

    public boolean isLocked() {
        return members.isLocked(directory.cluster);
    }

    /** The descriptors that count. In a locked cluster, those are the members'. */
    public Stream<Descriptor> descriptors() {
        return directory.nodes.entrySet().stream()
                .filter(node -> members.admits(directory.cluster, node.getKey()))
                .map(Map.Entry::getValue);
    }

    /**
     * Picks a chain that leaves a node of the mesh for the channel's other end.
     *
     * @param wanted it has fewer relays only if the mesh allows no more
     * @param most it has more than {@code wanted} only if the proxy lies that far from the guard
     * @param proxy the proxy to keep, if there is a way to it
     */
    public Choice choose(int wanted, int most, @Nullable NodeId proxy) {
        return choose(wanted, most, (graph, first, shortest, longest) -> {
            List<NodeId> path = toKept(graph, first, proxy, shortest, longest);
            path = path.isEmpty() ? toRandom(graph, first, node -> true, shortest, longest) : path;
            return path.isEmpty() ? graph.any(first, shortest, this::isUsable) : path;
        });
    }

    /**
     * Picks a standing chain. In a locked cluster it ends at a common proxy however often that fails, since whoever
     * makes it fail would otherwise move this node to a proxy that nobody else uses.
     */
    public Choice chooseStanding(int wanted, int most, @Nullable NodeId proxy) {
        List<NodeId> common = commonProxies();
        Choice choice = choose(wanted, most, (graph, first, shortest, longest) -> {
            if (isLocked()) {
                return common.stream()
                        .map(end ->
                                toKept(graph, first, end, shortest, longest < most ? longest : ChannelCommand.MAX_HOPS))
                        .filter(path -> !path.isEmpty())
                        .findFirst()
                        .orElse(List.of());
            }
            List<NodeId> path = toKept(graph, first, proxy, shortest, longest);
            return path.isEmpty() ? toRandom(graph, first, this::offersToProxy, shortest, longest) : path;
        });
        return choice.relays.isEmpty() && avoidedUntil.isEmpty()
                ? new Choice(List.of(), 0, choice.settled, choice.awaitsGuard)
                : choice;
    }

    /** Days since 1970. A standing chain is built anew each day. */
    public long day() {
        return TimeUnit.MILLISECONDS.toDays(context.wallMillis());
    }

    /** Whether a standing chain may still end at that node. */
    public boolean isFitProxy(NodeId node) {
        return isLocked() ? commonProxies().contains(node) : offersToProxy(node);
    }

    private boolean offersToProxy(NodeId node) {
        Descriptor descriptor = directory.nodes.get(node);
        return descriptor != null && descriptor.profile().proxies();
    }

    private List<NodeId> commonProxies() {
        return !isLocked()
                ? List.of()
                : CommonProxies.of(
                        members.members(directory.cluster).values().stream()
                                .filter(KnownMember::isAlive)
                                .map(KnownMember::node)
                                .filter(this::offersToProxy)
                                .toList(),
                        day(),
                        secret);
    }

    private Choice choose(int wanted, int most, Router router) {
        if (wanted == 0) {
            return new Choice(List.of(), 0, true, false);
        }
        avoidedUntil.values().removeIf(until -> context.steadyNanos() - until > 0);
        Set<NodeId> neighbours = directory.neighbours();
        Set<NodeId> reached = new HashSet<>(Set.of(self));
        boolean settled = survey(neighbours, reached, most + 2);
        int room = Math.max(0, Math.min(most, reached.size() - 2));
        RelayGraph graph = new RelayGraph(
                self,
                from -> (from.equals(self) ? neighbours : descriptor(from).neighbours())
                        .stream()
                                .filter(to -> to.equals(self)
                                        ? neighbours.contains(from)
                                        : lists(to, from) && descriptor(to).relays())
                                .toList(),
                context.random());
        Map<NodeId, Integer> lengths = new LinkedHashMap<>();
        firstRelays(graph).forEach(first -> lengths.put(first, graph.longest(first, Math.min(wanted, room))));
        int possible = lengths.values().stream().reduce(0, Math::max);
        lengths.values().removeIf(length -> length < possible || possible == 0);
        int longest = possible < wanted ? possible : room;
        List<NodeId> path = List.of();

        for (NodeId first : isLocked() ? preferWellLinked(graph, lengths.keySet(), longest) : lengths.keySet()) {
            boolean mayUse = guards.mayUse(first) || Collections.disjoint(guards.all(), lengths.keySet());
            if (path.isEmpty() && mayUse && isUsable(self, first)) {
                path = router.route(graph, first, possible, longest);
            }
        }
        boolean awaitsGuard = !guards.isLoaded()
                || (!guards.all().isEmpty() && guards.all().stream().noneMatch(graph.linksOf(self)::contains));
        return new Choice(path.stream().map(this::descriptor).toList(), possible, settled, awaitsGuard);
    }

    /** The guards, then the neighbours that this node dialled, then those that dialled it. */
    private List<NodeId> firstRelays(RelayGraph graph) {
        List<NodeId> linked = graph.linksOf(self);
        return Stream.of(
                        guards.all(),
                        linked.stream().filter(directory::isDialled).toList(),
                        linked)
                .flatMap(List::stream)
                .distinct()
                .filter(linked::contains)
                .toList();
    }

    /**
     * A first relay that hides most of the mesh would choose the proxy by that, so it is passed over. That is safe only in
     * a locked cluster; in another, a spy could make up enough nodes to outshine every honest relay.
     */
    private List<NodeId> preferWellLinked(RelayGraph graph, Set<NodeId> firsts, int longest) {
        int all = graph.groups(graph.distancesFrom(self, longest - 1).keySet()).size();
        return firsts.stream()
                .filter(first -> 2
                                * graph.groups(graph.distancesFrom(first, longest - 1)
                                                .keySet())
                                        .size()
                        >= all)
                .findFirst()
                .map(best -> Stream.concat(Stream.of(best), firsts.stream())
                        .distinct()
                        .toList())
                .orElse(List.copyOf(firsts));
    }

    private List<NodeId> toKept(RelayGraph graph, NodeId first, @Nullable NodeId kept, int shortest, int longest) {
        if (kept == null || kept.equals(self)) {
            return List.of();
        }
        List<NodeId> path = graph.route(first, kept, shortest, longest, this::isUsable);
        // Trying a failed step again counts against the proxy, whereas giving the proxy up would give that step's relay
        // a new draw.
        return path.isEmpty() ? graph.route(first, kept, shortest, longest, (from, to) -> true) : path;
    }

    private List<NodeId> toRandom(RelayGraph graph, NodeId first, Predicate<NodeId> fit, int shortest, int longest) {
        List<NodeId> path = List.of();
        Iterator<NodeId> proxies = graph
                .groups(graph.distancesFrom(first, longest - 1).keySet())
                .stream()
                .flatMap(group -> group.stream().filter(fit).limit(MAX_PROXY_TRIES / 4))
                .limit(MAX_PROXY_TRIES)
                .iterator();
        while (path.isEmpty() && proxies.hasNext()) {
            path = graph.route(first, proxies.next(), shortest, longest, this::isUsable);
        }
        return path;
    }

    private boolean isUsable(NodeId from, NodeId to) {
        return !avoidedUntil.containsKey(new Step(from, to));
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
        return descriptor != null
                && descriptor.neighbours().contains(neighbour)
                && members.admits(directory.cluster, node);
    }

    private Descriptor descriptor(NodeId node) {
        return requireNonNull(directory.nodes.get(node));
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

    /** Makes the chain's first relay a guard, before the chain is built, so that a failure does not draw another. */
    public void building(List<Descriptor> relays) {
        if (!relays.isEmpty()) {
            guards.use(relays.get(0).key().nodeId(), this::isGone);
        }
    }

    private boolean isGone(NodeId guard) {
        return !directory.nodes.containsKey(guard) || !members.admits(directory.cluster, guard);
    }

    /** The guards whose links are worth keeping. */
    public List<NodeId> guards() {
        return guards.all().stream().filter(guard -> !isGone(guard)).toList();
    }

    /** Whether the cluster has other nodes, none of which is linked just now; or may have, as the node has just started. */
    public boolean isCutOff() {
        return !directory.isLoaded()
                || (directory.neighbours().isEmpty()
                        && directory.nodes.keySet().stream().anyMatch(node -> !node.equals(self)));
    }
}

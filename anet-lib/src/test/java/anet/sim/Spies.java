package anet.sim;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Some nodes that pool what they see, and name the most likely owner of a chain. They are given all that times and sizes
 * might tell them: which of their circuits are one chain, their places in it, and the proxy that a message left from.
 */
final class Spies {
    private static final int BALANCING_ROUNDS = 15;
    private static final double UNLIKELY = 1e-6;

    private final Set<SimNode> spies;
    private final Map<SimNode, Map<SimNode, Long>> links;
    private final List<WireLog.Chain> chains;
    private final List<SimNode> suspects;
    private final Set<SimNode> honestProxies;
    private final Map<SimNode, Map<SimNode, Integer>> distances = new HashMap<>();

    /** For each chain, how likely each suspect is to own it. */
    private final double[][] owners;

    /** For each chain, the proxies that it may end at. */
    private final List<Set<SimNode>> ends;

    Spies(Set<SimNode> spies, Map<SimNode, Map<SimNode, Long>> links, Collection<WireLog.Chain> all) {
        this.spies = spies;
        this.links = links;
        this.chains = all.stream().filter(chain -> !spies.contains(chain.owner)).toList();
        this.suspects = chains.stream().map(chain -> chain.owner).toList();
        this.honestProxies = chains.stream()
                .map(WireLog.Chain::proxy)
                .filter(node -> !spies.contains(node))
                .collect(Collectors.toSet());
        this.owners = chains.stream().map(this::ownersOf).toArray(double[][]::new);
        this.ends = chains.stream().map(this::endsOf).toList();
        IntStream.range(0, BALANCING_ROUNDS).forEach(round -> balance());
    }

    private int[] spyPlaces(WireLog.Chain chain) {
        return IntStream.range(0, chain.relays.size())
                .filter(place -> spies.contains(chain.relays.get(place)))
                .toArray();
    }

    /** Walks back from the first spy over honest nodes, as many steps as the chain has before it. */
    private double[] ownersOf(WireLog.Chain chain) {
        int[] places = spyPlaces(chain);
        if (places.length == 0) {
            return suspects.stream().mapToDouble(suspect -> 1).toArray();
        }
        Map<SimNode, Double> weights = Map.of(places[0] == 0 ? chain.owner : chain.relays.get(places[0] - 1), 1.0);
        for (int step = 0; step < places[0]; step++) {
            Map<SimNode, Double> before = new HashMap<>();
            weights.forEach((node, weight) -> links.getOrDefault(node, Map.of()).keySet().stream()
                    .filter(other -> !spies.contains(other) && !other.equals(chain.relays.get(places[0] - 1)))
                    .forEach(other ->
                            before.merge(other, weight / links.get(other).size(), Double::sum)));
            weights = before;
        }
        Map<SimNode, Double> found = weights;
        return suspects.stream()
                .mapToDouble(suspect -> found.getOrDefault(suspect, 0.0) + UNLIKELY)
                .toArray();
    }

    /** Each suspect has one chain, and each chain one owner: a step of Sinkhorn's scaling. */
    private void balance() {
        for (int suspect = 0; suspect < suspects.size(); suspect++) {
            double sum = 0;
            for (double[] row : owners) {
                sum += row[suspect];
            }
            for (double[] row : owners) {
                row[suspect] /= sum;
            }
        }
        for (double[] row : owners) {
            double sum = Arrays.stream(row).sum();
            Arrays.setAll(row, suspect -> row[suspect] / sum);
        }
    }

    private Set<SimNode> endsOf(WireLog.Chain chain) {
        int[] places = spyPlaces(chain);
        if (places.length == 0) {
            return honestProxies;
        }
        int known = Math.min(places[places.length - 1] + 1, chain.relays.size() - 1);
        int left = chain.relays.size() - 1 - known;
        Map<SimNode, Integer> away = distances.computeIfAbsent(chain.relays.get(known), this::distancesFrom);
        return left == 0
                ? Set.of(chain.proxy())
                : honestProxies.stream()
                        .filter(proxy -> proxy.equals(chain.proxy()) || away.getOrDefault(proxy, left + 1) <= left)
                        .collect(Collectors.toSet());
    }

    private Map<SimNode, Integer> distancesFrom(SimNode start) {
        Map<SimNode, Integer> away = new HashMap<>(Map.of(start, 0));
        for (Queue<SimNode> frontier = new ArrayDeque<>(List.of(start)); !frontier.isEmpty(); ) {
            SimNode node = frontier.remove();
            links.getOrDefault(node, Map.of()).keySet().stream()
                    .filter(next -> !spies.contains(next) && away.putIfAbsent(next, away.get(node) + 1) == null)
                    .forEach(frontier::add);
        }
        return away;
    }

    /**
     * The chance that they name this author: 1 or 0, or a share if their best guesses tie.
     *
     * @param ratios how well each chain's cells fit, by its owner; null if the spies can tell the chain if they see it at all
     */
    double names(SimNode author, Map<SimNode, Double> ratios) {
        WireLog.Chain own = chains.get(suspects.indexOf(author));
        double[] scores = new double[suspects.size()];
        for (int index = 0; index < chains.size(); index++) {
            WireLog.Chain chain = chains.get(index);
            double weight;
            if (ratios == null || spies.contains(own.proxy())) {
                weight = chain.equals(own) ? 1 : 0;
            } else {
                weight = ends.get(index).contains(own.proxy())
                        ? (spyPlaces(chain).length == 0 ? 1 : ratios.get(chain.owner))
                                / ends.get(index).size()
                        : 0;
            }
            for (int suspect = 0; weight > 0 && suspect < scores.length; suspect++) {
                scores[suspect] += weight * owners[index][suspect];
            }
        }
        double best = Arrays.stream(scores).max().orElseThrow() * (1 - UNLIKELY);
        return scores[suspects.indexOf(author)] < best
                ? 0
                : 1.0 / Arrays.stream(scores).filter(score -> score >= best).count();
    }

    /**
     * The node that a flood most likely started at. The spies are given every link's delay, and seek the node from which
     * the copies that they got would have taken just that long.
     *
     * @param delays the least time from each node to each other
     */
    static SimNode originOf(
            List<WireLog.Copy> copies,
            Set<SimNode> spies,
            Map<SimNode, Map<SimNode, Long>> links,
            Map<SimNode, Map<SimNode, Long>> delays) {
        List<WireLog.Copy> seen = copies.stream()
                .filter(copy -> copy.to() != null && spies.contains(copy.to()))
                .toList();
        ToLongFunction<SimNode> spread = origin -> {
            LongSummaryStatistics starts = seen.stream()
                    .mapToLong(copy -> copy.nanos()
                            - links.get(copy.from()).getOrDefault(copy.to(), 0L)
                            - delays.get(origin).get(copy.from()))
                    .summaryStatistics();
            return starts.getMax() - starts.getMin();
        };
        return links.keySet().stream()
                .filter(node -> !spies.contains(node))
                .map(node -> Map.entry(node, spread.applyAsLong(node)))
                .min(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
    }
}

package anet.sim;

import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * How well each chain's cells fit the times at which each suspect's messages left a proxy. The weight of a pattern of
 * cells is learned from the run itself, with the true authors known, so it finds whatever the times and sizes give away.
 */
final class Evidence {
    private static final long WINDOW_NANOS = Duration.ofSeconds(5).toNanos();
    private static final long NEW_CHAIN_NANOS = Duration.ofSeconds(10).toNanos();

    /** What a chain did before a message appeared. The gap to its last cell is in powers of two. */
    private record Pattern(boolean isNew, int cells, int largestBytes, int gap) {}

    private final Map<SimNode, WireLog.Chain> chains;
    private final Map<SimNode, List<Long>> appearances;
    private final Map<SimNode, Set<Long>> sendTimes;

    /** How often each pattern was seen on the author's chain, and on another. */
    private final Map<Pattern, double[]> counts = new HashMap<>();

    private final double[] totals = new double[2];

    /**
     * @param sendTimes when each author sent. All authors send in one run, and a guess sees only its own author's
     *     messages, as in a quiet mesh.
     */
    Evidence(
            Map<SimNode, WireLog.Chain> chains,
            Map<SimNode, List<Long>> appearances,
            Map<SimNode, Set<Long>> sendTimes) {
        this.chains = chains;
        this.appearances = appearances;
        this.sendTimes = sendTimes;
        appearances.forEach((author, times) ->
                times.forEach(nanos -> chains.values().forEach(chain -> {
                    int side = chain.owner.equals(author) ? 0 : 1;
                    counts.computeIfAbsent(pattern(chain, author, nanos), unused -> new double[2])[side]++;
                    totals[side]++;
                })));
    }

    private Pattern pattern(WireLog.Chain chain, SimNode author, long nanos) {
        Set<Long> hidden = chain.owner.equals(author) ? Set.of() : sendTimes.getOrDefault(chain.owner, Set.of());
        int found = Collections.binarySearch(
                chain.cells, new WireLog.Cell(nanos, 0), Comparator.comparingLong(WireLog.Cell::nanos));
        int cells = 0;
        int largest = 0;
        long gap = 0;
        for (int index = found < 0 ? -found - 2 : found;
                index >= 0 && nanos - chain.cells.get(index).nanos() < WINDOW_NANOS + 200_000_000;
                index--) {
            WireLog.Cell cell = chain.cells.get(index);
            if (!hidden.contains(cell.nanos())) {
                gap = cells++ == 0 ? nanos - cell.nanos() : gap;
                largest = Math.max(largest, cell.bytes());
            }
        }
        return new Pattern(nanos - chain.startNanos < NEW_CHAIN_NANOS, cells, largest, Long.numberOfLeadingZeros(gap));
    }

    /** For each suspect, the likelihood ratio of each chain, by its owner, given at most that many of the suspect's messages. */
    Map<SimNode, Map<SimNode, Double>> ratios(int messages) {
        Map<SimNode, Map<SimNode, Double>> all = new HashMap<>();
        appearances.forEach((author, times) -> chains.forEach((owner, chain) -> {
            double ratio = 1;
            for (long nanos : times.subList(0, Math.min(messages, times.size()))) {
                double[] seen = counts.get(pattern(chain, author, nanos));
                ratio *= (seen[0] / totals[0]) / ((seen[1] + 1) / totals[1]);
            }
            all.computeIfAbsent(author, unused -> new HashMap<>()).put(owner, ratio);
        }));
        return all;
    }
}

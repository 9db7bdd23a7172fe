package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.SendQueries;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UploadLimitTest extends WithStores {
    private static final long MEGABYTE = 1 << 20;

    private static long sent(SimNode node, String cluster) {
        return node.connections().stream()
                .filter(link -> link.text("cluster").equals(cluster))
                .mapToLong(link -> link.requiredNumber("bytesOut"))
                .sum();
    }

    private void assertRate(long bytesPerSecond, LongSupplier counter) {
        long before = counter.getAsLong();
        sim.run(seconds(4));
        assertThat((counter.getAsLong() - before) / 4).isBetween(bytesPerSecond * 85 / 100, bytesPerSecond * 115 / 100);
    }

    private void link() {
        sim.runUntil("all are linked", seconds(30), sim::connected);
    }

    @Test
    void aNodeLimitHoldsOverAllLinksAndLosesNothing() {
        SimNode hub = sim.add().withoutDiscovery();
        hub.meterArgs = "--upload 1M";
        hub.start();
        List<SimNode> others = List.of(
                sim.add().withoutDiscovery().dialling(hub).start(),
                sim.add().withoutDiscovery().dialling(hub).start());
        link();
        SimClient listener = others.get(0).client().listen(7);
        byte[] value = noise(6 << 20);
        hub.client().put("large", value);
        List<String> texts =
                IntStream.range(0, 3000).mapToObj(Integer::toString).toList();
        hub.client().query(7, SendQueries.EVERYWHERE, texts, 1000);
        sim.run(seconds(1));
        for (int window = 0; window < 3; window++) {
            assertRate(MEGABYTE, () -> sent(hub, "main"));
        }
        List<Long> shares = hub.connections().stream()
                .map(link -> link.requiredNumber("bytesOut"))
                .sorted()
                .toList();
        assertThat(shares.get(0)).isGreaterThan(shares.get(1) * 2 / 3);
        converge(seconds(60));
        sim.run(seconds(10));
        assertThat(listener.queries).isEqualTo(texts);
        assertThat(others.get(1).client().get(shared("large"))).isEqualTo(value);
    }

    @Test
    void aClusterLimitLeavesOtherClustersAloneAndCanBeLifted() {
        SimNode both = sim.add().in("slow").in("fast");
        both.meterArgs = "--cluster-upload slow=1M";
        both.start();
        SimNode slow = sim.add().in("slow", both).start();
        SimNode fast = sim.add().in("fast", both).start();
        link();
        both.client().put("large", noise(20 << 20));
        sim.runUntil("the fast one has it", seconds(3), () -> !records(fast).isEmpty());
        assertRate(MEGABYTE, () -> sent(both, "slow"));
        long counted = both.bytesOut();
        both.meterArgs = "";
        both.reconfigure();
        assertThat(both.bytesOut()).isEqualTo(counted);
        sim.runUntil("the other has it", seconds(3), () -> !records(slow).isEmpty());
    }

    @Test
    void aPeerSlowsDownToARequiredRate() {
        SimNode strict = sim.add();
        strict.filter = "<ClusterFilter module='rules' args='--max-rate 1M --strikes 1'/>";
        strict.start();
        SimNode sender = sim.add().dialling(strict).start();
        link();
        sim.run(seconds(40));
        SimClient listener = strict.client().listen(7);
        List<String> texts = IntStream.range(0, 600).mapToObj(Integer::toString).toList();
        sender.client().query(7, SendQueries.EVERYWHERE, texts, 50_000);
        sim.run(seconds(1));
        assertRate(MEGABYTE, () -> sent(sender, "main"));
        sim.runUntil("all have arrived", seconds(60), () -> listener.queries.size() == texts.size());
        assertThat(strict.drops("filteredIn")).isZero();
    }
}

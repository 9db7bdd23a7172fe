package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** All kinds of traffic through all kinds of faults at once. {@code -Dnodes}, {@code -Drounds} and {@code -Druns} make it larger. */
class ChaosTest extends WithChains {
    private static final int KEYS = 12;
    private static final int MAX_RELAYS = 16;

    private record Talk(SimChannel opener, SimChannel listener, byte[] there, byte[] back) {}

    private final Map<SimNode, SimClient> listeners = new LinkedHashMap<>();
    private final Map<String, RecordInfo> winners = new HashMap<>();
    private final List<Talk> talks = new ArrayList<>();
    private final Set<SimNode> frozen = new LinkedHashSet<>();
    private List<SimNode> relays;
    private int queries;

    static IntStream runs() {
        return IntStream.range(0, Integer.getInteger("runs", 3));
    }

    /** Every node checks each relay's every descriptor, which for a thousand relays in one thread would take days. */
    private List<SimNode> mesh(int size) {
        relays = sim.mesh(Math.min(size, MAX_RELAYS));
        if (size > MAX_RELAYS) {
            IntStream.range(0, MAX_RELAYS)
                    .forEach(index -> relays.get(index)
                            .dialling(relays.get((index + 1) % MAX_RELAYS))
                            .dialling(relays.get((index + 3) % MAX_RELAYS))
                            .reconfigure());
            sim.coreModules = Simulation.WITHOUT_CHANNELS;
            sim.grow(size);
        }
        sim.run(seconds(4));
        return sim.nodes;
    }

    @ParameterizedTest
    @MethodSource("runs")
    void nothingIsLostRepeatedOrBroughtBack(int run) {
        sim.random.longs(run).forEach(unused -> {});
        sim.network.maxDelay = Duration.ofMillis(150);
        List<SimNode> nodes = mesh(Integer.getInteger("nodes", MAX_RELAYS));
        for (SimNode node : nodes) {
            node.clockSkewMillis = sim.random.nextLong(-3_600_000, 3_600_000);
            listeners.put(node, node.client().listen(7));
        }
        for (int round = 0; round < Integer.getInteger("rounds", 60); round++) {
            fault(nodes);
            work(sim.running().stream().filter(node -> !frozen.contains(node)).toList());
            sim.run(Duration.ofMillis(sim.random.nextInt(3000)));
            sim.running().forEach(this::assertQueuesAreBounded);
        }
        mend(nodes);
        sim.runUntil("the cluster is whole", seconds(180), sim::connected);
        sim.run(seconds(120));
        converge(seconds(600));
        listeners.values().forEach(listener -> assertThat(listener.queries).doesNotHaveDuplicates());
        assertThat(winners).isNotEmpty();
        nodes.forEach(this::assertHoldsTheWinners);
        assertThat(talks).allSatisfy(ChaosTest::assertWholeOrFailed).anyMatch(talk -> talk.opener.code() == 0);
        nodes.forEach(this::assertNothingIsLeftBehind);
        System.out.printf(
                "figure | %d nodes, seed %d, run %d | %d queries, %d keys, %d of %d channels whole%n",
                nodes.size(),
                sim.seed,
                run,
                queries,
                winners.size(),
                talks.stream().filter(talk -> talk.opener.code() == 0).count(),
                talks.size());
    }

    private void assertQueuesAreBounded(SimNode node) {
        Json status = node.status();
        assertThat(status.list("connections", Json.class))
                .hasSizeLessThan(100)
                .allMatch(link -> link.requiredNumber("queuedBytes") < 4 << 20);
        if (relays.contains(node)) {
            assertThat(status.object("modules").object("twdt").requiredNumber("queuedBytes"))
                    .isLessThan(4 << 20);
        }
    }

    private void assertNothingIsLeftBehind(SimNode node) {
        assertThat(node.status().object("modules").object("static").requiredNumber("transfers"))
                .isZero();
        if (relays.contains(node)) {
            assertThat(twdt(node).requiredNumber("queuedBytes")).isZero();
        }
    }

    private void fault(List<SimNode> nodes) {
        SimNode node = sim.pick(sim.random.nextBoolean() ? relays : nodes);
        switch (sim.random.nextInt(9)) {
            case 0 -> {
                for (int more = nodes.size() / 50; more >= 0; more--, node = sim.pick(nodes)) {
                    if (node.isRunning() && sim.running().size() > nodes.size() * 3 / 4 && !frozen.contains(node)) {
                        node.crash();
                    }
                }
            }
            case 1 -> {
                if (node.isRunning() && frozen.size() < 2 && frozen.add(node)) {
                    node.freeze(true);
                }
            }
            case 2 -> {
                Set<SimNode> side =
                        nodes.stream().filter(any -> sim.random.nextInt(3) == 0).collect(Collectors.toSet());
                sim.network.blocked = (from, to) -> side.contains(from) && !side.contains(to);
            }
            case 3 -> sim.network.bytesPerSecond = 100_000;
            case 4, 5 -> sim.network.breakRandomLink();
            default -> mend(nodes);
        }
    }

    private void mend(List<SimNode> nodes) {
        sim.network.heal();
        sim.network.bytesPerSecond = 10_000_000;
        frozen.forEach(node -> node.freeze(false));
        frozen.clear();
        for (SimNode node : nodes) {
            if (!node.isRunning()) {
                assertThat(listeners.get(node).queries).doesNotHaveDuplicates();
                listeners.put(node, node.start().client().listen(7));
            }
        }
    }

    private void work(List<SimNode> awake) {
        // The small ones go whole in a bundle, and the large ones are announced.
        sim.pick(awake)
                .client()
                .query(
                        7,
                        SendQueries.EVERYWHERE,
                        List.of("q" + queries++, "q" + queries++),
                        sim.random.nextBoolean() ? 500 : 13_000);
        SimClient writer = sim.pick(awake).client();
        String key = "k" + sim.random.nextInt(KEYS);
        Reply reply = sim.random.nextInt(3) == 0
                ? writer.delete(key)
                : writer.call(writer.putting(key, noise(sim.random.nextBoolean() ? 100 : 100_000)));
        if (reply instanceof Reply.Value acknowledged) {
            winners.merge(
                    key,
                    acknowledged.info(),
                    (one, other) -> Collections.max(
                            List.of(one, other),
                            Comparator.comparingLong(RecordInfo::version).thenComparing(RecordInfo::sha256)));
        }
        if (sim.random.nextInt(6) == 0) {
            String address = "talk" + talks.size();
            byte[] there = noise(600_000);
            byte[] back = noise(1000);
            List<SimNode> ends = awake.stream().filter(relays::contains).toList();
            SimChannel listener = SimChannel.listen(sim.pick(ends), address, USUAL, back);
            talks.add(new Talk(SimChannel.open(sim.pick(ends), address, "", USUAL, there), listener, there, back));
        }
    }

    /** So no acknowledged write was lost, and no deleted key has come back. */
    private void assertHoldsTheWinners(SimNode node) {
        assertThat(node.client().list(RecordFilter.ALL))
                .as("%s holds the winners", node)
                .containsExactlyInAnyOrderElementsOf(winners.values().stream()
                        .filter(record -> !record.deleted())
                        .toList());
    }

    private static void assertWholeOrFailed(Talk talk) {
        boolean succeeded = talk.opener.code() == 0 || talk.listener.code() == 0;
        assertThat(talk.listener.received.toByteArray())
                .withFailMessage("the bytes that the listener got are not those that were sent")
                .isEqualTo(succeeded ? talk.there : Arrays.copyOf(talk.there, talk.listener.received.size()));
        assertThat(talk.opener.received.toByteArray())
                .withFailMessage("the bytes that the opener got are not those that were sent")
                .isEqualTo(succeeded ? talk.back : Arrays.copyOf(talk.back, talk.opener.received.size()));
    }
}

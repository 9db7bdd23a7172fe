package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.SendQueries;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Links that only bring duplicates carry ids, and queries keep their promises all the same. */
@Order(1)
class LazyPushTest extends Simulated {
    private static final int BYTES = 128;

    private static List<String> texts(SimNode sender, int from, int count) {
        return IntStream.range(from, from + count)
                .mapToObj(number -> sender + " " + number)
                .toList();
    }

    private static List<SimClient> listenersOn(List<SimNode> nodes) {
        return nodes.stream().map(node -> node.client().listen(1)).toList();
    }

    private long bytesOut() {
        return sim.running().stream().mapToLong(SimNode::bytesOut).sum();
    }

    private static void assertAllInOrder(List<SimClient> listeners, List<SimNode> senders, int count) {
        for (SimClient listener : listeners) {
            assertThat(listener.queries).hasSize(senders.size() * count);
            for (SimNode sender : senders) {
                String prefix = sender + " ";
                assertThat(listener.queries.stream()
                                .filter(text -> text.startsWith(prefix))
                                .toList()
                                .equals(texts(sender, 0, count)))
                        .as("each once and in order")
                        .isTrue();
            }
        }
    }

    /** The figure includes the start, when every link still floods, and all ids, acknowledgements and headers. */
    @ParameterizedTest
    @CsvSource({"1, 1.5", "10, 2.5"})
    void underLoadANodeSendsEachByteLittleMoreThanOnce(int senderCount, double most) {
        List<SimNode> mesh = sim.mesh(100);
        List<SimNode> senders = mesh.subList(50, 50 + senderCount);
        List<SimClient> listeners = listenersOn(mesh.subList(97, 100));
        int count = 40_000 / senderCount;
        long before = bytesOut();
        senders.forEach(sender -> sender.client().query(1, SendQueries.EVERYWHERE, texts(sender, 0, count), BYTES));
        sim.runUntil(
                "all have arrived",
                seconds(20),
                () -> listeners.stream().allMatch(listener -> listener.queries.size() == 40_000));
        double ratio = (bytesOut() - before) / 100.0 / 40_000 / BYTES;
        System.out.printf(
                Locale.ROOT, "figure | bytes that a node sends for each byte, %d senders | %.2f%n", senderCount, ratio);
        assertAllInOrder(listeners, senders, count);
        assertThat(ratio).isLessThan(most);
    }

    @Test
    void aLargeQueryCrossesOneLinkToEachNodeAndASmallOneDoesNotOvertakeIt() {
        List<SimNode> mesh = sim.mesh(30);
        List<SimClient> listeners = listenersOn(mesh);
        SimClient sender = mesh.get(7).client();
        long before = bytesOut();
        sender.query(1, SendQueries.EVERYWHERE, List.of("large"), 60_000);
        sender.query(1, SendQueries.EVERYWHERE, List.of("small"), 0);
        sender.query(1, 20, List.of("limited"), 0);
        sim.run(seconds(1));
        assertThat(listeners)
                .allSatisfy(listener -> assertThat(listener.queries).containsExactly("large", "small", "limited"));
        assertThat(bytesOut() - before).isBetween(29 * 60_000L, 30 * 60_000L);
    }

    @Test
    void afterTheLoadALoneQueryIsFloodedWholeAgain() {
        List<SimNode> mesh = sim.mesh(10);
        SimClient sender = mesh.get(7).client();
        sender.query(1, SendQueries.EVERYWHERE, texts(mesh.get(7), 0, 10_000), BYTES);
        sim.run(seconds(5));
        int[] copies = {0};
        sim.network.observer = (from, to, packet) -> copies[0] += packet.type() == PacketType.QUERY ? 1 : 0;
        sender.query("lone");
        sim.run(seconds(1));
        assertThat(copies[0]).isEqualTo(2 * sim.links() - 9);
    }

    @Test
    void oldNodesAndFiltersAmongTheOthersGetEverythingWhole() {
        List<SimNode> mesh = sim.mesh(12);
        mesh.get(3).version = 2;
        mesh.get(4).version = 1;
        List<SimClient> listeners = listenersOn(mesh);
        Set<SimNode> told = new HashSet<>();
        sim.network.observer = (from, to, packet) -> {
            if (packet.type() == PacketType.QUERY_FLOW && packet.data().u8() > 2) {
                told.add(to);
            }
        };
        List<SimNode> senders = mesh.subList(3, 7);
        senders.forEach(sender -> sender.client().query(1, SendQueries.EVERYWHERE, texts(sender, 0, 4000), BYTES));
        sim.run(Duration.ofMillis(150));
        mesh.get(9).filter = "<ClusterFilter module='rules' args='--deny contains=nothing --unannounced'/>";
        mesh.get(9).reconfigure();
        sim.run(seconds(10));
        assertAllInOrder(listeners, senders, 4000);
        assertThat(told).hasSize(10).doesNotContain(mesh.get(3), mesh.get(4));
    }

    @ParameterizedTest
    @ValueSource(strings = {"crash", "freeze", "reset", "withhold"})
    void nothingIsLostWhenTheNeighbourThatWasAskedFails(String how) {
        List<SimNode> mesh = sim.mesh(12);
        List<SimNode> senders = mesh.subList(1, 4);
        List<SimClient> listeners = listenersOn(mesh.subList(1, 12));
        SimNode failing = mesh.get(0);
        senders.forEach(sender -> sender.client().query(1, SendQueries.EVERYWHERE, texts(sender, 0, 15_000), BYTES));
        sim.run(Duration.ofMillis(300));
        assertThat(listeners.get(5).queries).as("it is under way").hasSizeBetween(1000, 30_000);
        switch (how) {
            case "crash" -> failing.crash();
            case "freeze" -> failing.freeze(true);
            case "reset" -> sim.network.breakLinksOf(failing);
            default ->
                sim.network.linkTap = (from, to, packet) -> to.equals(failing)
                                && packet.type() == PacketType.QUERY_FLOW
                                && packet.data().u8() == 4
                        ? Aep.control(PacketType.QUERY_FLOW, new ByteWriter().u8(99))
                        : packet;
        }
        sim.run(seconds(15));
        if (how.equals("reset")) {
            assertThat(listeners)
                    .allSatisfy(
                            listener -> assertThat(Set.copyOf(listener.queries).size())
                                    .isEqualTo(listener.queries.size())
                                    .isEqualTo(45_000));
        } else {
            assertAllInOrder(listeners, senders, 15_000);
        }
    }

    @Test
    void aNodeThatWakesFromAFreezeStillGetsWhatWasAnnouncedToIt() {
        List<SimNode> line = sim.line(2);
        SimClient listener = line.get(1).client().listen(1);
        line.get(1).freeze(true);
        line.get(0).client().query(1, SendQueries.EVERYWHERE, texts(line.get(0), 0, 20), 50_000);
        sim.run(seconds(10));
        line.get(1).freeze(false);
        sim.run(seconds(5));
        assertAllInOrder(List.of(listener), line.subList(0, 1), 20);
    }
}

package anet.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Failure;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.Target;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Order(1)
class QueryTest extends Simulated {
    private static List<String> numbers(String prefix, int count) {
        return IntStream.range(0, count).mapToObj(number -> prefix + number).toList();
    }

    private static List<SimClient> listeners(List<SimNode> nodes) {
        return nodes.stream().map(node -> node.client().listen(1)).toList();
    }

    private static CompletableFuture<Reply> burst(SimNode from, List<String> texts) {
        return from.client().query(1, SendQueries.EVERYWHERE, texts, 1000);
    }

    @Test
    void theSameTextTwiceReachesEveryListenerTwice() {
        List<SimNode> mesh = sim.mesh(20);
        List<SimClient> listeners = listeners(mesh);
        SimClient elsewhere = mesh.get(3).client().listen(2);
        listeners.get(7).query("same");
        listeners.get(7).query("same");
        sim.run(seconds(5));
        assertThat(listeners)
                .allSatisfy(listener -> assertThat(listener.queries).containsExactly("same", "same"));
        assertThat(elsewhere.queries).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void aTimeToLiveReachesExactlyThatFarEvenWhenALongerPathIsFaster(int hops) {
        sim.network.maxDelay = Duration.ofMillis(300);
        List<SimNode> mesh = sim.mesh(150);
        sim.run(seconds(200));
        List<SimClient> listeners = listeners(mesh);
        Set<String> near = new HashSet<>(Set.of(mesh.get(149).id.hex()));
        for (int hop = 0; hop < hops; hop++) {
            near.addAll(mesh.stream()
                    .filter(node -> near.contains(node.id.hex()))
                    .flatMap(node -> node.neighbours().stream())
                    .toList());
        }
        listeners.get(149).query(1, hops, List.of("near"), 0);
        sim.run(seconds(5));
        for (int index = 0; index < mesh.size(); index++) {
            assertThat(listeners.get(index).queries)
                    .hasSize(near.contains(mesh.get(index).id.hex()) ? 1 : 0);
        }
    }

    @Test
    void aQueryNeverGoesBackAndNamesNoNode() {
        List<SimNode> line = sim.line(3);
        Map<SimNode, List<Aep>> sent = new HashMap<>();
        sim.network.tap = (from, packet) -> {
            if (packet.type() == PacketType.QUERY || packet.type() == PacketType.BUNDLE) {
                sent.computeIfAbsent(from, unused -> new ArrayList<>()).add(packet);
            }
            return packet;
        };
        SimClient client = line.get(0).client();
        client.query(1, SendQueries.EVERYWHERE, Collections.nCopies(3, "x"), 0);
        IntStream.range(0, 50).forEach(count -> client.query("x"));
        sim.run(seconds(1));
        assertThat(sent).containsOnlyKeys(line.get(0), line.get(1));
        assertThat(sent.get(line.get(1)).remove(0).size())
                .as("a bundle: an id, a count and the queries")
                .isEqualTo(Aep.FIXED_HEADER_BYTES + 8 + 1 + 3 * 2);
        assertThat(sent.get(line.get(1)))
                .hasSize(50)
                .allSatisfy(query -> assertThat(query.size()).isEqualTo(Aep.FIXED_HEADER_BYTES + 8 + 1));
        assertThat(sent.values().stream().flatMap(List::stream).map(Aep::ttl)).containsOnly(Aep.MAX_TTL);
    }

    @Test
    void unknownHeaderFieldsAreCarriedAlong() {
        List<SimNode> line = sim.line(3);
        SimClient far = line.get(2).client().listen(1);
        List<String> relayedFields = new ArrayList<>();
        sim.network.tap = (from, packet) -> {
            Aip plain = packet.toAip();
            if (plain.type() == PacketType.QUERY && from.equals(line.get(0))) {
                return Aep.of(
                        new Aip(
                                plain.type(),
                                plain.service(),
                                plain.format(),
                                new ByteWriter()
                                        .raw(plain.fields())
                                        .raw("later".getBytes(UTF_8))
                                        .toBytes(),
                                plain.data()),
                        packet.ttl());
            } else if (plain.type() == PacketType.QUERY) {
                relayedFields.add(new String(plain.fields(), 8, plain.fields().length - 8, UTF_8));
            }
            return packet;
        };
        line.get(0).client().query("hello");
        sim.run(seconds(1));
        assertThat(relayedFields).containsExactly("later");
        assertThat(far.queries).containsExactly("hello");
    }

    @Test
    void everybodySendingAtOnceAroundARingLosesNothingAndKeepsOrder() {
        sim.network.bytesPerSecond = 2_000_000;
        List<SimNode> ring = sim.ring(6);
        List<SimClient> listeners = listeners(ring);
        ring.forEach(node -> burst(node, numbers(node + ":", 8000)));
        sim.runUntil(
                "all arrive",
                seconds(200),
                () -> listeners.stream().allMatch(listener -> listener.queries.size() >= 48_000));
        for (SimClient listener : listeners) {
            for (SimNode sender : ring) {
                assertThat(listener.queries.stream()
                                .filter(text -> text.startsWith(sender + ":"))
                                .toList())
                        .isEqualTo(numbers(sender + ":", 8000));
            }
        }
    }

    @Test
    void aSlowListenerSlowsItsSenderAndNoOtherService() {
        List<SimNode> line = sim.line(3);
        SimClient slow = line.get(2).client().listen(1);
        slow.pace = Duration.ofMillis(5);
        SimClient other = line.get(2).client().listen(2);
        CompletableFuture<Reply> sent = burst(line.get(0), numbers("", 30_000));
        sim.run(seconds(20));
        line.get(0).client().query(2, SendQueries.EVERYWHERE, numbers("", 5000), 1000);
        sim.run(seconds(10));
        assertThat(other.queries).hasSize(5000);
        assertThat(sent).isNotDone();
        sim.runUntil("all arrive", seconds(200), () -> slow.queries.size() == 30_000);
        assertThat(slow.queries).isEqualTo(numbers("", 30_000));
    }

    @Test
    void aHundredFastSendersAndOneSlowListenerLoseNothing() {
        List<SimNode> line = sim.line(3);
        SimClient slow = line.get(2).client().listen(1);
        slow.pace = Duration.ofNanos(200_000);
        IntStream.range(0, 100).forEach(sender -> burst(line.get(0), numbers(sender + ":", 600)));
        sim.runUntil("all arrive", seconds(100), () -> slow.queries.size() + slow.missed() == 60_000);
        assertThat(slow.missed()).isZero();
    }

    @Test
    void aStoppedListenerIsShedFromAndToldExactlyHowMuch() {
        List<SimNode> line = sim.line(3);
        SimClient stopped = line.get(1).client().listen(1);
        SimClient healthy = line.get(2).client().listen(1);
        stopped.stop(true);
        burst(line.get(0), numbers("", 20_000));
        sim.runUntil("the healthy one has all", seconds(20), () -> healthy.queries.size() == 20_000);
        stopped.stop(false);
        sim.run(seconds(1));
        assertThat(healthy.queries).isEqualTo(numbers("", 20_000));
        assertThat(stopped.missed())
                .isPositive()
                .isEqualTo(20_000 - stopped.queries.size())
                .isEqualTo(line.get(1).drops("queryShed"));
        assertThat(stopped.queries.stream().map(Integer::parseInt).toList()).isSorted();

        stopped.queries.clear();
        stopped.pace = Duration.ofMillis(1);
        burst(line.get(0), numbers("", 20_000));
        sim.runUntil("it is waited for again", seconds(60), () -> stopped.queries.size() == 20_000);
    }

    @Test
    void aFrozenPeerIsShedFromByItsFiltersChoiceAndTold() {
        List<SimNode> line = sim.line(3);
        line.get(1).filter = "<ClusterFilter module='trial' args='--shed 1'/>";
        line.get(1).reconfigure();
        SimClient healthy = line.get(0).client().listen(1);
        SimClient frozen = line.get(2).client().listen(1);
        SimClient precious = line.get(2).client().listen(2);
        line.get(2).freeze(true);
        burst(line.get(1), numbers("", 20_000));
        line.get(1).client().query(2, SendQueries.EVERYWHERE, numbers("", 2000), 1000);
        sim.runUntil("the healthy one has all", seconds(10), () -> healthy.queries.size() == 20_000);
        line.get(2).freeze(false);
        sim.run(seconds(3));
        assertThat(precious.queries).isEqualTo(numbers("", 2000));
        assertThat(frozen.missed())
                .isPositive()
                .isEqualTo(20_000 - frozen.queries.size())
                .isEqualTo(line.get(2).drops("queryShedByPeer"));
    }

    @Test
    void filteredQueriesAreCountedAndHoldNobodyUp() {
        List<SimNode> line = sim.line(3);
        line.get(1).filter = "<ClusterFilter module='trial' args='--drop-in 2 --drop-out 3 --throw-on 4'/>";
        line.get(1).reconfigure();
        expectModuleErrors = true;
        SimClient far = line.get(2).client().listen(Target.ALL_SERVICES);
        SimClient sender = line.get(0).client();
        for (int service : List.of(2, 3, 4)) {
            sender.query(service, SendQueries.EVERYWHERE, numbers("", 200), 1000);
        }
        sender.query("passes");
        sim.run(seconds(1));
        assertThat(far.queries).containsExactly("passes");
        assertThat(line.get(1).drops("filteredIn")).isEqualTo(400);
        assertThat(line.get(1).drops("filteredOut")).isEqualTo(200);
        assertThat(line.get(1).client().query(3, 1, List.of("no"), 0).join())
                .isInstanceOfSatisfying(
                        Reply.Failed.class,
                        failed -> assertThat(failed.error().failure()).isEqualTo(Failure.REFUSED));
    }

    @Test
    void twoBridgesBetweenTwoClustersMakeNoDuplicate() {
        SimNode left = sim.add().in("left").start();
        SimNode right = sim.add().in("right").start();
        sim.add().in("left", left).in("right", right).start();
        sim.add().in("left", left).in("right", right).start();
        sim.run(seconds(10));
        List<SimClient> listeners = listeners(sim.nodes);
        listeners.get(0).query("from the left");
        sim.run(seconds(1));
        listeners.get(2).query("from a bridge");
        sim.run(seconds(1));
        assertThat(listeners)
                .allSatisfy(listener -> assertThat(listener.queries).containsExactly("from the left", "from a bridge"));
    }

    @Test
    void aMalformedQueryCostsOnlyItsLink() {
        List<SimNode> line = sim.line(3);
        sim.network.tap = (from, packet) ->
                packet.type() == PacketType.QUERY ? Aep.of(Aip.of(PacketType.QUERY, 1, new byte[1]), 1) : packet;
        line.get(0).client().query("garbled");
        sim.run(Duration.ofMillis(50));
        assertThat(line.get(1).drops("malformed")).isEqualTo(1);
        assertThat(line.get(1).neighbours()).containsExactly(line.get(2).id.hex());
    }

    @Test
    void aVerySlowButSteadyListenerLosesNothing() {
        List<SimNode> line = sim.line(3);
        SimClient slow = line.get(2).client().listen(1);
        slow.pace = Duration.ofMillis(50);
        line.get(0).client().query(1, SendQueries.EVERYWHERE, numbers("", 150_000), 0);
        sim.runUntil("all arrive", seconds(8000), () -> slow.queries.size() + slow.missed() == 150_000);
        assertThat(slow.missed()).isZero();
    }

    @Test
    void whatIsLostWithALinkOrAModuleIsCounted() {
        List<SimNode> line = sim.line(2);
        SimClient stopped = line.get(0).client().listen(1);
        SimClient frozen = line.get(1).client().listen(1);
        stopped.stop(true);
        line.get(1).freeze(true);
        burst(line.get(0), numbers("", 1000));
        sim.run(seconds(25));
        assertThat(line.get(0).drops("queryLinkLost")).isEqualTo(1000);
        line.get(1).freeze(false);
        line.get(0).coreModules = "<CoreModule module='static'/>";
        line.get(0).reconfigure();
        stopped.stop(false);
        sim.run(seconds(1));
        assertThat(frozen.queries).as("what had reached its socket").isEqualTo(numbers("", 1000));
        assertThat(stopped.missed())
                .isPositive()
                .isEqualTo(1000 - stopped.queries.size())
                .isEqualTo(line.get(0).drops("queryModuleStopped"));
    }
}

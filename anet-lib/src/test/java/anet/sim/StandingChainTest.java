package anet.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Anonymous;
import anet.command.Command;
import anet.command.Event;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.ServiceCommand;
import anet.core.twdt.chain.ClusterChains;
import anet.core.twdt.circuit.Padding;
import anet.record.RecordName;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The chain that a node keeps ahead of need: what its guard sees, with and without cover, and where it ends. */
class StandingChainTest extends WithLock {
    private WireLog log;

    private List<SimNode> mesh(int size, String args) {
        sim.coreModules = modules(args);
        log = new WireLog(sim);
        List<SimNode> mesh = sim.mesh(size);
        sim.run(seconds(80));
        return mesh;
    }

    private static Command anonymous(SimClient client, int service, String text) {
        return new Anonymous(
                new SendQueries(client.target(service), SendQueries.EVERYWHERE, List.of(text.getBytes(UTF_8))));
    }

    private static Reply send(SimNode author, String text) {
        SimClient client = author.client();
        Reply reply = client.call(anonymous(client, 1, text));
        client.close();
        return reply;
    }

    private static Set<Integer> sizes(WireLog.Chain chain) {
        return chain.cells.stream().map(WireLog.Cell::bytes).collect(Collectors.toSet());
    }

    @Test
    void aSendLooksLikeAPingAndLeavesTheProxyAtARandomTime() {
        SimNode author = mesh(8, "").get(7);
        WireLog.Chain chain = log.chains.get(author);
        List<Long> heldMillis = new ArrayList<>();
        for (int round = 0; round < 20; round++) {
            long start = sim.nanos();
            assertThat(send(author, "q" + round)).isEqualTo(Reply.DONE);
            heldMillis.add((log.queries.get("q" + round).get(0).nanos() - start) / 1_000_000);
            assertThat(log.queries.get("q" + round).get(0).from()).isEqualTo(chain.proxy());
            assertThat(chain.cells).anyMatch(cell -> cell.nanos() == start);
            sim.run(seconds(8));
        }
        assertThat(log.chains.get(author)).as("no chain was built").isSameAs(chain);
        assertThat(sizes(chain)).containsExactly(256);
        assertThat(chain.cells).hasSizeBetween(30, 70);
        assertThat(Collections.min(heldMillis)).isLessThan(1500);
        assertThat(Collections.max(heldMillis)).isBetween(3500L, 5200L);
    }

    @Test
    void everyHeldCellIsAnsweredAfterTheSameTimeAndARunIsNotHeld() {
        SimNode author = mesh(8, "").get(7);
        sim.runUntil("no ping is under way", seconds(200), () -> {
            List<WireLog.Cell> cells = log.chains.get(author).cells;
            return sim.nanos() - cells.get(cells.size() - 1).nanos()
                    > seconds(7).toNanos();
        });
        long start = sim.nanos();
        send(author, "first");
        assertThat(Duration.ofNanos(sim.nanos() - start)).isBetween(seconds(6), Duration.ofMillis(6300));
        IntStream.range(0, 10).forEach(index -> assertThat(send(author, "next")).isEqualTo(Reply.DONE));
        assertThat(Duration.ofNanos(sim.nanos() - start)).isLessThan(seconds(10));
    }

    @Test
    void clientsThatShareTheChainDoNotDisturbEachOther() {
        List<SimNode> mesh = mesh(8, "");
        List<byte[]> values = List.of(noise(900_000), noise(700_000));
        List<CompletableFuture<Reply>> replies = new ArrayList<>();
        for (byte[] value : values) {
            SimClient client = mesh.get(7).client();
            replies.add(client.submit(new Anonymous((ServiceCommand) client.putting("k" + value.length, value))));
        }
        sim.run(seconds(15));
        assertThat(replies).allMatch(reply -> reply.getNow(null) instanceof Reply.Value);
        for (byte[] value : values) {
            assertThat(mesh.get(1).client().get(RecordName.shared("k" + value.length, "")))
                    .isEqualTo(value);
        }
    }

    @Test
    void aChannelsCellsHaveAFewSizes() {
        List<SimNode> mesh = mesh(8, "");
        Set<Integer> sizes = new HashSet<>();
        for (int bytes : List.of(1, 300, 500, 3000, 9000, 20_000, 100_000)) {
            SimChannel listener = SimChannel.listen(mesh.get(1), "inbox" + bytes, USUAL, NOTHING);
            finish(seconds(10), listener, SimChannel.open(mesh.get(7), "inbox" + bytes, "", USUAL, noise(bytes)));
            sizes.addAll(sizes(log.chains.get(mesh.get(7))));
        }
        assertThat(sizes).containsExactlyInAnyOrder(256, 1024, 4096, 16_384, Padding.FULL_BYTES);
    }

    @Test
    void withCoverTheCellsAreTheSameWhateverTheyCarry() {
        List<SimNode> mesh = mesh(8, "--cover=8K");
        WireLog.Chain chain = log.chains.get(mesh.get(7));
        chain.cells.clear();
        long start = sim.nanos();
        byte[] data = noise(100_000);
        SimChannel listener = SimChannel.listen(mesh.get(1), "inbox", USUAL, data);
        SimChannel opener = SimChannel.open(mesh.get(7), "inbox", "", USUAL, data);
        assertThat(send(mesh.get(7), "x")).isEqualTo(Reply.DONE);
        finish(seconds(40), listener, opener);
        sim.run(seconds(60).minusNanos(sim.nanos() - start));

        assertThat(List.of(listener, opener)).allSatisfy(end -> {
            assertThat(end.received.toByteArray()).isEqualTo(data);
            assertThat(end.notices()).isEmpty();
        });
        assertThat(log.chains.get(mesh.get(7))).isSameAs(chain);
        assertThat(sizes(chain)).containsExactly(1024);
        assertThat(chain.cells.stream()
                        .collect(Collectors.groupingBy(
                                cell -> (cell.nanos() - start) / seconds(5).toNanos(), Collectors.counting()))
                        .values())
                .hasSize(12)
                .allSatisfy(count -> assertThat(count).isBetween(39L, 41L));
    }

    @Test
    void whatGoesWithoutCoverIsSaid() {
        SimNode end = mesh(8, "--cover=2K").get(7);

        SimChannel listener = SimChannel.listen(end, "other", 3, NOTHING);
        SimClient author = end.client();
        assertThat(author.call(anonymous(author, 2, "x"))).isEqualTo(Reply.DONE);
        assertThat(listener.notices()).containsExactly(ClusterChains.UNCOVERED);
        assertThat(author.otherEvents).containsExactly(new Event.Notice(ClusterChains.UNCOVERED));
    }

    @Test
    void withCoverACommandIsRefusedWhenTheMeshShrinksBelowAStandingChain() {
        List<SimNode> mesh = mesh(5, "--cover=2K");
        assertThat(send(mesh.get(4), "x")).isEqualTo(Reply.DONE);
        standingChainOf(mesh.get(4)).get(2).stop();
        sim.run(seconds(60));
        assertThat(send(mesh.get(4), "y"))
                .isInstanceOfSatisfying(
                        Reply.Failed.class,
                        failed -> assertThat(failed.error())
                                .hasMessageContainingAll("nothing was sent", "without cover"));
        assertThat(log.queries).doesNotContainKey("y");
    }

    @Test
    void coverThatARelayHoldsUpIsBrokenOff() {
        SimNode author = mesh(8, "--cover=2K").get(7);
        WireLog.Chain chain = log.chains.get(author);
        for (int stall : List.of(1, 4)) {
            sim.network.blocked = (from, to) -> from.equals(author);
            sim.run(seconds(stall));
            sim.network.heal();
            sim.run(seconds(10));
            assertThat(log.chains.get(author).equals(chain)).isEqualTo(stall == 1);
        }
        assertThat(send(author, "x")).isEqualTo(Reply.DONE);
    }

    @Test
    void aLockedClusterSharesTwoProxiesThatChangeByTheDayAndPassOverAFilter() {
        List<SimNode> mesh = locked(mesh(20, ""));
        Supplier<Set<SimNode>> proxies = () -> {
            sim.run(seconds(80));
            return mesh.stream()
                    .map(this::standingChainOf)
                    .filter(chain -> !chain.isEmpty())
                    .map(chain -> chain.get(chain.size() - 1))
                    .collect(Collectors.toSet());
        };
        Set<SimNode> today = proxies.get();
        assertThat(today).hasSize(2);
        assertThat(mesh).allMatch(node -> standingChainOf(node).size() >= 3);
        SimNode filtered = today.iterator().next();
        filtered.filter = "<ClusterFilter module='rules' args='--deny in,type=query --unannounced'/>";
        filtered.reconfigure();
        Set<SimNode> without = proxies.get();
        assertThat(without).hasSize(2).doesNotContain(filtered);
        mesh.forEach(node -> node.clockSkewMillis += Duration.ofDays(1).toMillis());
        assertThat(proxies.get()).hasSize(2).isNotEqualTo(without);
    }

    @Test
    void inALockedClusterBreakingTheChainGetsNeitherAnotherProxyNorAWaitingSend() {
        SimNode author = locked(mesh(12, "")).get(11);
        sim.run(seconds(80));
        List<SimNode> before = standingChainOf(author);
        List<WireLog.Chain> broken = new ArrayList<>();
        log.toBreak = chain -> chain.owner.equals(author) && broken.add(chain);
        sim.run(seconds(150));
        assertThat(send(author, "x"))
                .isInstanceOfSatisfying(
                        Reply.Failed.class,
                        failed -> assertThat(failed.error())
                                .hasMessageContainingAll(
                                        "nothing was sent",
                                        "standing chain",
                                        before.get(0).id.brief()));
        assertThat(broken)
                .hasSizeGreaterThan(40)
                .allSatisfy(chain ->
                        assertThat(chain.relays).startsWith(before.get(0)).endsWith(before.get(before.size() - 1)));
        log.toBreak = chain -> false;
        sim.run(seconds(20));
        assertThat(log.queries).doesNotContainKey("x");
        assertThat(send(author, "y")).isEqualTo(Reply.DONE);
    }
}

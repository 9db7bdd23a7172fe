package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.packet.Aep;
import anet.packet.PacketType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What nodes that dial in, invent keys, lie about their links or break chains can do to a node's choice of relays. */
class ChainChoiceTest extends WithLock {
    private List<SimNode> newChain(SimNode end) {
        SimChannel listener = SimChannel.listen(end, "inbox", USUAL, NOTHING);
        List<SimNode> relays = relaysOf(end);
        listener.client.close();
        return relays;
    }

    private static long dialled(SimNode node) {
        return node.connections().stream()
                .filter(link -> link.text("state").equals("open")
                        && link.text("direction").equals("out"))
                .count();
    }

    @Test
    void nodesThatDialInNeitherReplaceTheGuardNorTheLinksThatTheNodeChose() {
        SimNode end = settled(sim.mesh(20)).get(19);
        SimNode guard = newChain(end).get(0);
        for (int count = 0; count < 9; count++) {
            sim.add().dialling(end).start();
        }
        sim.run(seconds(300));
        assertThat(dialled(end)).isGreaterThanOrEqualTo(4);
        assertThat(newChain(end)).startsWith(guard);
    }

    @Test
    void aGuardThatRestartsIsUsedAgainAndTheSameOneStandsInEachTime() {
        SimNode end = settled(sim.mesh(20)).get(19);
        SimNode guard = newChain(end).get(0);
        Set<SimNode> standIns = new HashSet<>();
        for (int round = 0; round < 4; round++) {
            guard.stop();
            standIns.add(newChain(settled(List.of(end)).get(0)).get(0));
            guard.start();
            sim.run(seconds(20));
            assertThat(newChain(end)).startsWith(guard);
        }
        assertThat(standIns).hasSize(1).doesNotContain(guard);
    }

    @Test
    void keysThatHangOnOneNodeCountAsThatNodeAndAGuardThatHidesTheMeshIsPassedOver() {
        List<SimNode> mesh = settled(sim.mesh(30));
        SimNode end = mesh.get(29);
        SimNode spy = newChain(end).get(0);
        List<SimNode> invented = new ArrayList<>();
        for (int count = 0; count < 15; count++) {
            SimNode parent = invented.isEmpty() ? spy : sim.pick(invented);
            invented.add(
                    sim.add().withoutDiscovery().dialling(spy).dialling(parent).start());
        }
        sim.run(seconds(10));
        List<SimNode> proxies = Stream.generate(() -> newChain(end))
                .limit(60)
                .map(chain -> chain.get(chain.size() - 1))
                .toList();
        assertThat(proxies.stream().filter(invented::contains)).hasSizeLessThan(8);
        assertThat(Set.copyOf(proxies)).hasSizeGreaterThan(15);

        locked(sim.nodes);
        sim.network.blocked = (from, to) -> from.equals(spy) && mesh.contains(to) && !to.equals(end);
        sim.run(seconds(40));
        assertThat(end.neighbours()).contains(spy.id.hex());
        assertThat(newChain(end)).doesNotContainAnyElementsOf(invented);
    }

    @Test
    void aLargerMeshThatASpyMakesUpDoesNotDisplaceTheGuard() {
        SimNode end = settled(sim.mesh(6)).get(5);
        SimNode guard = newChain(end).get(0);
        SimNode one = sim.add().withoutDiscovery().dialling(end).start();
        SimNode two = sim.add().withoutDiscovery().dialling(end).start();
        IntStream.range(0, 15)
                .forEach(count ->
                        sim.add().withoutDiscovery().dialling(one).dialling(two).start());
        assertThat(newChain(settled(sim.nodes).get(5))).startsWith(guard);
    }

    @Test
    void aGuardThatBreaksChainsDoesNotDrawANewProxyEachTime() {
        SimNode end = settled(sim.mesh(20)).get(19);
        SimChannel.listen(end, "inbox", USUAL, NOTHING);
        List<SimNode> first = relaysOf(end);
        for (int round = 0; round < 5; round++) {
            boolean[] done = {false};
            sim.network.tap = (from, packet) -> {
                if (done[0] || !from.equals(first.get(0)) || packet.type() != PacketType.CELL) {
                    return packet;
                }
                done[0] = true;
                byte[] changed = packet.bytes().clone();
                changed[changed.length - 1]++;
                return Aep.parse(changed);
            };
            sim.run(seconds(7));
            assertThat(relaysOf(end)).startsWith(first.get(0)).endsWith(first.get(first.size() - 1));
        }
        assertThat(sim.nodes.stream().mapToLong(node -> node.drops("badCell")).sum())
                .isEqualTo(5);
    }

    @Test
    void failuresNeverShortenAChainAndEachShrinkingOfTheMeshIsTold() {
        List<SimNode> line = settled(sim.line(5));
        SimChannel listener = SimChannel.listen(line.get(0), "inbox", USUAL, NOTHING);
        line.get(2).filter = "<ClusterFilter module='rules' args='--deny type=channel --unannounced --strikes 0'/>";
        line.get(2).reconfigure();
        for (int second = 0; second < 60; second++) {
            sim.run(seconds(1));
            assertThat(relaysOf(line.get(0)).size()).isIn(0, 3);
        }
        assertThat(twdt(line.get(0)).toString()).contains("building");
        assertThat(SimChannel.listen(line.get(0), "other", USUAL, NOTHING).code())
                .isEqualTo(6);
        assertThat(listener.notices()).isEmpty();

        line.get(2).filter = "";
        line.get(2).reconfigure();
        for (int round = 1; round <= 2; round++) {
            sim.run(seconds(30));
            line.get(3).stop();
            sim.run(seconds(15));
            assertThat(listener.notices())
                    .filteredOn(notice -> notice.contains("has 1 relay"))
                    .hasSize(round);
            line.get(3).start();
        }
    }

    @Test
    void aChainIsReplacedBeforeItsKeysWearOut() {
        sim.coreModules = modules("--rekey 16M");
        sim.network.bytesPerSecond = 4_000_000;
        List<SimNode> line = settled(sim.line(3));
        int[] built = {0};
        sim.network.observer = (from, to, packet) -> built[0] += from.equals(line.get(0))
                        && packet.type() == PacketType.CELL
                        && packet.data().u8() == 0x83
                ? 1
                : 0;
        byte[] data = noise(30_000_000);
        SimChannel listener = SimChannel.listen(line.get(2), "inbox", 0, NOTHING);
        SimChannel opener = SimChannel.open(line.get(0), "inbox", "", 1, data);
        finish(seconds(60), listener, opener);
        assertThat(Arrays.mismatch(listener.received.toByteArray(), data)).isEqualTo(-1);
        assertThat(built[0]).isEqualTo(2);
    }
}

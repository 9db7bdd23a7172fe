package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.ChannelCommand;
import anet.command.Reply;
import anet.crypto.Sha256;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Order(1)
class ChannelTest extends WithChains {
    private void transfer(SimNode from, SimNode to, int hops, int bytes) {
        byte[] there = noise(bytes);
        byte[] back = noise(bytes / 2);
        SimChannel listener = SimChannel.listen(to, "inbox", hops, back);
        SimChannel opener = SimChannel.open(from, "inbox", "", hops, there);
        finish(seconds(60), listener, opener);
        assertWhole(opener, listener, there, back);
        listener.client.close();
        opener.client.close();
    }

    private static void assertWhole(SimChannel opener, SimChannel listener, byte[] there, byte[] back) {
        assertThat(List.of(opener.outcome.join(), listener.outcome.join())).containsOnly(Reply.DONE);
        assertThat(Arrays.mismatch(listener.received.toByteArray(), there)).isEqualTo(-1);
        assertThat(Arrays.mismatch(opener.received.toByteArray(), back)).isEqualTo(-1);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3, 8})
    void bytesGoBothWaysAndNothingIsLeftBehind(int hops) {
        List<SimNode> mesh = settled(sim.mesh(20));
        transfer(mesh.get(3), mesh.get(19), hops, 5_000_000);
        transfer(mesh.get(4), mesh.get(4), hops, 0);
        sim.run(seconds(80));
        assertThat(mesh)
                .allSatisfy(node -> assertThat(twdt(node).toString()).contains("\"channels\":[]", "\"queuedBytes\":0"));
        assertThat(mesh.stream()
                        .mapToLong(node -> twdt(node).requiredNumber("carried"))
                        .sum())
                .as("only the standing chains are left")
                .isEqualTo(mesh.stream()
                        .mapToLong(node -> standingChainOf(node).size())
                        .sum());
    }

    @ParameterizedTest
    @CsvSource({"1, 0, no relays", "2, 0, no relays", "3, 1, has 1 relay", "4, 2, has 2 relays", "5, 3,"})
    void aSmallMeshHasAsManyRelaysAsThereCanBeAndSaysSo(int size, int relays, String notice) {
        List<SimNode> mesh = settled(sim.mesh(size));
        SimChannel listener = SimChannel.listen(mesh.get(size - 1), "inbox", USUAL, NOTHING);
        assertThat(relaysOf(mesh.get(size - 1)))
                .hasSize(relays)
                .doesNotHaveDuplicates()
                .doesNotContain(mesh.get(size - 1));
        SimChannel opener = SimChannel.open(mesh.get(0), "inbox", "", USUAL, NOTHING);
        SimChannel greedy = SimChannel.open(mesh.get(0), "inbox", "", relays + 1, NOTHING);
        finish(seconds(10), listener, opener, greedy);
        assertThat(List.of(listener.code(), opener.code(), greedy.code())).containsExactly(0, 0, 6);
        assertThat(List.of(listener, opener))
                .allSatisfy(end -> assertThat(end.notices())
                        .hasSize(notice == null ? 0 : 1)
                        .allMatch(text -> text.contains(notice)));
    }

    @Test
    void everyByteArrivesOnceThroughCrashesFreezesBrokenLinksAndTampering() {
        sim.network.bytesPerSecond = 500_000;
        List<SimNode> mesh = settled(sim.mesh(25));
        byte[] there = noise(12_000_000);
        byte[] back = noise(3_000_000);
        List<SimNode> ends = List.of(mesh.get(5), mesh.get(20));
        SimChannel listener = SimChannel.listen(ends.get(1), "inbox", USUAL, back);
        SimChannel opener = SimChannel.open(ends.get(0), "inbox", "", USUAL, there);
        sim.run(seconds(3));
        int faults = 0;
        for (; faults < 15 && opener.code() < 0; faults++) {
            List<SimNode> relays = new ArrayList<>(relaysOf(sim.pick(ends)));
            relays.removeAll(ends);
            int before = listener.received.size();
            SimNode victim = sim.pick(relays.isEmpty() ? List.of(mesh.get(1)) : relays);
            switch (faults % 5) {
                case 0 -> victim.crash();
                case 1 -> victim.freeze(true);
                case 2 -> sim.network.breakLinksOf(sim.pick(ends));
                default -> tamperOnce(faults % 5 == 3);
            }
            sim.run(Duration.ofMillis(300));
            sim.runUntil(
                    "the channel moves again",
                    seconds(60),
                    () -> listener.received.size() > before + 500_000 || opener.code() >= 0);
            victim.freeze(false);
            if (!victim.isRunning()) {
                victim.start();
            }
        }
        finish(seconds(200), listener, opener);
        assertWhole(opener, listener, there, back);
        assertThat(faults).isGreaterThanOrEqualTo(10);
        assertThat(mesh.stream().mapToLong(node -> node.drops("badCell")).sum()).isPositive();
    }

    /** Changes a full cell, or puts an earlier one of the same circuit in its place. */
    private void tamperOnce(boolean replay) {
        Map<String, Aep> earlier = new HashMap<>();
        int[] cells = {sim.random.nextInt(40)};
        sim.network.tap = (from, packet) -> {
            if (packet.type() != PacketType.CELL || packet.size() < 30_000) {
                return packet;
            }
            Aep before =
                    earlier.put(from + HexFormat.of().formatHex(packet.data().raw(5)), packet);
            if (before == null || cells[0]-- != 0) {
                return packet;
            }
            byte[] changed = packet.bytes().clone();
            changed[5000]++;
            return replay ? before : Aep.parse(changed);
        };
    }

    @Test
    void aChannelThatCannotBeRestoredFailsAtBothEndsInItsTime() {
        List<SimNode> mesh = settled(sim.mesh(8));
        SimChannel listener = SimChannel.listen(mesh.get(7), "inbox", USUAL, NOTHING);
        listener.paused = true;
        SimChannel opener = SimChannel.open(mesh.get(1), "inbox", "", USUAL, noise(1000));
        sim.run(seconds(600));
        sim.network.partition(List.of(mesh.get(7)));
        sim.run(seconds(45));
        assertThat(List.of(listener.code(), opener.code())).containsOnly(-1);
        sim.run(seconds(23));
        assertThat(List.of(listener.code(), opener.code())).containsOnly(1);
    }

    @Test
    void aSlowReaderSlowsItsWriterAndNobodyElse() {
        List<SimNode> line = settled(sim.line(5));
        SimChannel stuck = SimChannel.listen(line.get(4), "stuck", USUAL, NOTHING);
        stuck.paused = true;
        byte[] data = noise(20_000_000);
        SimChannel writer = SimChannel.open(line.get(0), "stuck", "", USUAL, data);
        sim.run(seconds(100));
        assertThat(writer.writtenBytes).isBetween(4 << 20, 9 << 20);
        assertThat(line)
                .allSatisfy(node ->
                        assertThat(twdt(node).requiredNumber("queuedBytes")).isZero());
        transfer(line.get(0), line.get(4), USUAL, 3_000_000);
        stuck.paused = false;
        stuck.read();
        finish(seconds(60), stuck, writer);
        assertWhole(writer, stuck, data, NOTHING);
    }

    @Test
    void anEndThatDiesFailsTheOtherEvenAfterItsLastByte() {
        List<SimNode> mesh = settled(sim.mesh(6));
        SimChannel listener = SimChannel.listen(mesh.get(5), "inbox", USUAL, NOTHING);
        listener.paused = true;
        SimChannel opener = SimChannel.open(mesh.get(1), "inbox", "", USUAL, noise(10));
        sim.run(seconds(5));
        listener.client.close();
        finish(seconds(1), opener);
        assertThat(opener.code()).isEqualTo(1);
    }

    @Test
    void onlyAnAllowedKeyGetsInAndAnUnknownAddressIsNotFound() {
        List<SimNode> mesh = settled(sim.mesh(6));
        SimChannel listener = SimChannel.listen(
                mesh.get(5), "inbox", USUAL, NOTHING, SimClient.key("friend").verifyingKey());
        List<SimChannel> openers = List.of(
                SimChannel.open(mesh.get(1), "inbox", "", USUAL, NOTHING),
                SimChannel.open(mesh.get(1), "inbox", "foe", USUAL, NOTHING),
                SimChannel.open(mesh.get(1), "nobody", "friend", USUAL, NOTHING));
        sim.run(seconds(31));
        SimChannel friend = SimChannel.open(mesh.get(2), "inbox", "friend", USUAL, NOTHING);
        finish(seconds(5), friend, listener);
        assertThat(openers).extracting(SimChannel::code).containsExactly(6, 6, 3);
        assertThat(List.of(friend.code(), listener.code())).containsOnly(0);
    }

    @Test
    void aFalseClaimFailsItsHandshakeAndTheNextClaimantIsTried() {
        List<SimNode> line = settled(sim.line(6));
        SimChannel impostor = SimChannel.listen(line.get(1), "impostor", 0, NOTHING);
        byte[] claimed = Sha256.of(new ByteWriter()
                .text("anet address v1")
                .raw(SimClient.key("impostor").verifyingKey().toBytes())
                .toBytes());
        // The nearer node is shown lookups as if they were for its own address; the others see them as they are.
        byte[] wanted = new byte[Sha256.BYTES];
        sim.network.tap = (from, packet) -> {
            if (packet.type() != PacketType.QUERY) {
                return packet;
            }
            byte[] bytes = packet.bytes().clone();
            if (from.equals(line.get(0))) {
                System.arraycopy(bytes, bytes.length - wanted.length, wanted, 0, wanted.length);
            }
            System.arraycopy(
                    from.equals(line.get(0)) ? claimed : wanted, 0, bytes, bytes.length - wanted.length, wanted.length);
            return Aep.parse(bytes);
        };
        transfer(line.get(0), line.get(5), 0, 1000);
        assertThat(impostor.id).isZero();
        assertThat(line.get(1).drops("falseGreeting"))
                .as("handshakes that the impostor could not read")
                .isPositive();
    }

    @Test
    void aSecondChannelToAnAddressNeedsNoFlood() {
        List<SimNode> mesh = settled(sim.mesh(12));
        SimClient server = mesh.get(11).client();
        server.call(new ChannelCommand.Listen(server.target(1), "inbox", USUAL, false, List.of()));
        sim.run(seconds(1));
        long[] floods = new long[2];
        for (int round = 0; round < 2; round++) {
            SimChannel opener = SimChannel.open(mesh.get(2), "inbox", "", USUAL, NOTHING);
            sim.runUntil("it is open", seconds(5), () -> opener.id > 0);
            floods[round] = mesh.stream()
                    .mapToLong(node -> twdt(node).requiredNumber("lookups"))
                    .sum();
        }
        assertThat(floods[1]).isEqualTo(floods[0]).isPositive();
    }

    @Test
    void theFirstHopIsKeptAcrossChainsAndRestartsAndANodeThatDeclinesIsNeverARelay() {
        List<SimNode> mesh = settled(sim.mesh(10));
        SimNode end = mesh.get(9);
        for (SimNode shy : mesh.subList(0, 2)) {
            shy.coreModules = modules("--no-relay");
            shy.reconfigure();
        }
        sim.run(seconds(15));
        Set<SimNode> firsts = new HashSet<>();
        Set<SimNode> all = new HashSet<>();
        for (int round = 0; round < 20; round++) {
            SimChannel listener = SimChannel.listen(end, "inbox", USUAL, NOTHING);
            firsts.add(relaysOf(end).get(0));
            all.addAll(relaysOf(end));
            listener.client.close();
            if (round == 10) {
                end.stop();
                end.start();
                sim.run(seconds(15));
            }
        }
        assertThat(firsts).hasSize(1);
        assertThat(all).hasSizeGreaterThan(4).doesNotContain(mesh.get(0), mesh.get(1));
        transfer(mesh.get(0), mesh.get(1), USUAL, 1000);
    }

    @Test
    void aRelayKeepsToItsLimitsOfChainsAndMemory() {
        sim.network.bytesPerSecond = 20_000_000;
        List<SimNode> line = settled(sim.line(3));
        line.get(1).coreModules = modules("--max-chains 12 --relay-memory 4M");
        line.get(1).reconfigure();
        sim.run(seconds(10));
        List<SimChannel> writers = new ArrayList<>();
        for (int index = 0; index < 4; index++) {
            SimChannel.listen(line.get(2), "inbox" + index, 0, NOTHING);
            writers.add(SimChannel.open(line.get(0), "inbox" + index, "", 0, noise(25_000_000)));
        }
        sim.run(seconds(2));
        line.get(2).freeze(true);
        SimClient greedy = line.get(0).client();
        IntStream.range(0, 30)
                .forEach(index -> greedy.submit(new ChannelCommand.Listen(greedy.target(1), "", 1, true, List.of())));
        for (int step = 0; step < 100; step++) {
            sim.run(Duration.ofMillis(50));
            assertThat(twdt(line.get(1)).requiredNumber("carried")).isLessThanOrEqualTo(12);
            assertThat(twdt(line.get(1)).requiredNumber("queuedBytes")).isLessThanOrEqualTo(4 << 20);
        }
        assertThat(line.get(1).drops("circuitRefused")).isPositive();
        greedy.close();
        line.get(2).freeze(false);
        finish(seconds(100), writers.toArray(SimChannel[]::new));
        assertThat(writers).extracting(SimChannel::code).containsOnly(0);
    }

    @Test
    void aChannelCrossesABridge() {
        SimNode left = sim.add().in("left").start();
        SimNode right = sim.add().in("right").start();
        sim.add().in("left", left).in("right", right).start();
        sim.run(seconds(5));
        transfer(left, right, USUAL, 100_000);
        assertThat(twdt(left).requiredNumber("knownNodes")).isEqualTo(2);
    }
}

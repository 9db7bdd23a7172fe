package anet.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Reply;
import anet.command.StaticCommand;
import anet.crypto.Sha256;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LargeValueTest extends WithStores {

    @ParameterizedTest
    @ValueSource(ints = {16_384, 16_385, 262_144, 262_145, MIB, MIB + 1})
    void arrivesWholeAtEachEdge(int size) {
        List<SimNode> line = sim.line(3);
        byte[] value = noise(size);
        assertThat(line.get(0).client().put("key", value).sha256())
                .isEqualTo(HexFormat.of().formatHex(Sha256.of(value)));
        converge(seconds(5));
        assertThat(line.get(2).client().get(shared("key"))).isEqualTo(value);
    }

    @Test
    void onlyMissingChunksTravelAndUnusedOnesAreCollected() {
        List<SimNode> line = sim.line(2);
        byte[] value = noise(40 * MIB);
        SimClient writer = line.get(0).client();
        writer.put("key", value);
        writer.put("twin", value);
        writer.put("zeros", new byte[40 * MIB]);
        converge(seconds(20));
        long before = received(line.get(1));
        assertThat(before).isBetween(40L * MIB, 41L * MIB);

        byte[] changed = new ByteWriter()
                .raw(value, 0, 1000)
                .raw(noise(100))
                .raw(value, 1000, value.length - 1000)
                .toBytes();
        writer.put("renamed", changed);
        List.of("key", "twin", "zeros").forEach(writer::delete);
        converge(seconds(5));
        assertThat(received(line.get(1)) - before).isLessThan(MIB / 2);
        assertThat(line.get(1).client().get(shared("renamed"))).isEqualTo(changed);

        line.forEach(this::assertAllSpaceComesBack);
    }

    @Test
    void aReceiverThatCrashesResumesFromAnotherNeighbourAndShowsTheOldValueMeanwhile() {
        sim.network.bytesPerSecond = 2_000_000;
        List<SimNode> mesh = sim.mesh(3);
        SimNode receiver = mesh.get(2);
        mesh.get(0).client().put("key", "old");
        converge(seconds(1));
        receiver.stop();
        byte[] value = noise(30 * MIB);
        mesh.get(0).client().put("key", value);
        converge(seconds(30));

        receiver.start();
        sim.runUntil("half is there", seconds(30), () -> chunkBytes(receiver) > 15 * MIB);
        assertThat(receiver.connections())
                .allSatisfy(
                        source -> assertThat(source.requiredNumber("bytesIn")).isGreaterThan(3L * MIB));
        assertThat(receiver.client().get("key")).isEqualTo("old");
        receiver.crash();
        mesh.get(0).crash();
        long missing = value.length - chunkBytes(receiver);
        sim.run(seconds(3600));
        receiver.start();
        converge(seconds(30));
        assertThat(receiver.client().get(shared("key"))).isEqualTo(value);
        assertThat(received(receiver)).isBetween(missing, missing + MIB / 4);
    }

    @Test
    void aBadChunkIsCountedAndFetchedFromSomeoneElse() {
        List<SimNode> mesh = sim.mesh(3);
        mesh.get(2).stop();
        byte[] value = noise(8 * MIB);
        mesh.get(0).client().put("key", value);
        converge(seconds(5));
        corruptOneSender(PacketType.CHUNK, 1);
        mesh.get(2).start();
        converge(seconds(15));
        assertThat(mesh.get(2).drops("badChunk")).isPositive();
        assertThat(mesh.get(2).client().get(shared("key"))).isEqualTo(value);
    }

    @Test
    void aReaderKeepsItsVersionAndAnInterruptedPutStoresNothing() {
        SimNode node = sim.add().start();
        SimClient reader = node.client();
        byte[] value = noise(MIB);
        reader.put("key", value);
        reader.call(new StaticCommand.Get(reader.target(1), shared("key"), 7));
        SimClient writer = node.client();
        writer.put("key", "new");
        writer.putting("key", noise(5 * MIB));
        sim.run(seconds(60));
        assertThat(((Reply.Bytes) reader.call(new StaticCommand.Read(reader.target(1), 7, 5, MIB))).bytes())
                .isEqualTo(Arrays.copyOfRange(value, 5, MIB));
        assertThat(chunkBytes(node)).isGreaterThan(4L * MIB);
        reader.close();
        writer.close();
        sim.run(seconds(10));
        assertThat(chunkBytes(node)).isZero();
        assertThat(node.client().get("key")).isEqualTo("new");
    }

    @Test
    void oneClientsPutsKeepTheirOrderWhateverTheirSize() {
        SimClient client = sim.add().start().client();
        client.submit(client.putting("key", noise(3 * MIB)));
        client.submit(client.putting("key", "small".getBytes(UTF_8)));
        assertThat(client.get("key")).isEqualTo("small");
    }

    @Test
    void putsThatRunAtOnceAllGetTheRoomThatGarbageTakes() {
        SimNode node = sim.add();
        node.coreModules = "<CoreModule module='static' args='--quota 7M'/>";
        List<SimClient> clients = Stream.generate(node.start()::client).limit(3).toList();
        for (int round = 0; round < 5; round++) {
            List<CompletableFuture<Reply>> puts = clients.stream()
                    .map(client -> client.submit(client.putting("key" + clients.indexOf(client), noise(MIB))))
                    .toList();
            sim.run(Duration.ofMillis(100));
            assertThat(puts).allSatisfy(put -> assertThat(put.getNow(null)).isInstanceOf(Reply.Value.class));
        }
    }

    @Test
    void aQuotaRefusesPutsLetsDeletesPassAndIsCaughtUpWithAfterwards() {
        List<SimNode> line = sim.line(2);
        SimNode small = line.get(1);
        small.coreModules = "<CoreModule module='static' args='--quota 3M'/>";
        SimClient client = small.reconfigure().client();
        client.put("first", noise(2 * MIB));
        assertThat(client.call(client.putting("second", noise(2 * MIB))))
                .isInstanceOfSatisfying(
                        Reply.Failed.class,
                        failed -> assertThat(failed.error()).hasMessage("the store has reached its quota of 3 MiB"));
        byte[] theirs = noise(2 * MIB);
        line.get(0).client().put("theirs", theirs);
        sim.run(seconds(10));
        assertThat(small.drops("overQuota")).isEqualTo(1);
        assertThat(chunkBytes(small)).isLessThanOrEqualTo(3L * MIB);
        client.delete("first");
        converge(seconds(10));
        assertThat(client.get(shared("theirs"))).isEqualTo(theirs);
    }

    @Test
    void compressibleChunksTravelCompressedUnlessAFilterIsToSeeThem() {
        List<SimNode> line = sim.line(3);
        line.get(2).filter = "<ClusterFilter module='rules' args='--deny contains=bad'/>";
        line.get(2).reconfigure();
        byte[] text = HexFormat.of().formatHex(noise(2 * MIB)).getBytes(UTF_8);
        line.get(0).client().put("key", text);
        converge(seconds(10));
        assertThat(line)
                .allSatisfy(node -> assertThat(node.client().get(shared("key"))).isEqualTo(text));
        assertThat(received(line.get(1))).isLessThan(text.length * 6L / 10);
        assertThat(received(line.get(2))).isGreaterThan(text.length);
    }

    /** The virtual time that the values take to a node that joins. */
    private long nanosToFetch(List<byte[]> values) {
        sim.running().forEach(SimNode::stop);
        SimNode sender = sim.add().start();
        SimClient client = sender.client();
        values.forEach(value -> client.put("key" + sim.nanos(), value));
        long start = sim.nanos();
        sim.add().dialling(sender).start();
        converge(seconds(20));
        return sim.nanos() - start;
    }

    @Test
    void manyValuesCrossALongLinkAboutAsFastAsOneOfTheirTotalSize() {
        sim.network.maxDelay = Duration.ofMillis(50);
        sim.network.minDelay = sim.network.maxDelay;
        List<byte[]> many = Stream.generate(() -> noise(sim.random.nextInt(20 << 10, 200 << 10)))
                .limit(600)
                .toList();
        long one = nanosToFetch(
                List.of(noise(many.stream().mapToInt(value -> value.length).sum())));
        assertThat(nanosToFetch(many)).isLessThan(one * 12 / 10);
    }
}

package anet.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Failure;
import anet.command.Event;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecordRulesTest extends WithStores {
    private static final WriteOptions SIGNED = WriteOptions.PLAIN.signedWith("alpha");
    private static final RecordName ALPHAS =
            new RecordName(SimClient.key("alpha").verifyingKey(), "key", "");

    private static Reply put(SimClient client, String value, WriteOptions options) {
        return client.call(client.putting("key", value.getBytes(UTF_8), options));
    }

    private static SimClient watching(SimNode node) {
        SimClient watcher = node.client();
        watcher.call(new StaticCommand.Watch(watcher.target(1), RecordFilter.ALL, true));
        return watcher;
    }

    private static List<String> changes(SimClient watcher) {
        return watcher.otherEvents.stream()
                .map(event -> ((Event.Changed) event).kind().name())
                .toList();
    }

    @Test
    void signedAndSharedRecordsNeverShadowEachOther() {
        List<SimNode> line = sim.line(2);
        SimClient other = line.get(1).client();
        put(line.get(0).client(), "signed", SIGNED);
        converge(seconds(1));
        assertThat(((Reply.Failed) other.delete("key")).error().hint())
                .contains(ALPHAS.publisher().toString());
        other.put("key", "shared");
        for (WriteOptions options : List.of(WriteOptions.PLAIN, WriteOptions.PLAIN.signedWith("beta"))) {
            assertThat(failure(other.call(new StaticCommand.Delete(other.target(1), ALPHAS, options))))
                    .isEqualTo(Failure.REFUSED);
        }
        other.delete("key");
        converge(seconds(1));
        assertThat(other.get(ALPHAS)).asString(UTF_8).isEqualTo("signed");
    }

    @Test
    void aBadSignatureIsNeitherStoredNorOfferedAndTheRecordComesFromSomeoneElse() {
        List<SimNode> mesh = sim.mesh(3);
        mesh.get(2).stop();
        put(mesh.get(0).client(), "value", SIGNED);
        converge(seconds(1));
        corruptOneSender(PacketType.RECORD, "value".length() + 10);
        mesh.get(2).start();
        converge(seconds(10));
        assertThat(mesh.get(2).drops("badRecord")).isPositive();
        assertThat(mesh.get(2).disk("static").rows("records").firstEntry().getValue())
                .isEqualTo(
                        mesh.get(0).disk("static").rows("records").firstEntry().getValue());
    }

    @Test
    void aRelayCannotExpireASignedRecordEarly() {
        List<SimNode> line = sim.line(2);
        put(line.get(0).client(), "first", SIGNED);
        converge(seconds(1));
        sim.network.tap = (from, packet) -> packet.type() == PacketType.RECORD
                ? Aep.of(
                        Aip.of(
                                packet.type(),
                                1,
                                StaticRecord.parse(packet.data().rest())
                                        .emptied()
                                        .bytes()),
                        0)
                : packet;
        put(line.get(0).client(), "second", SIGNED.expiringAfter(seconds(1000)));
        sim.run(seconds(100));
        assertThat(line.get(1).client().get(ALPHAS)).asString(UTF_8).isEqualTo("first");
    }

    @Test
    void anExpiredRecordIsATombstoneThatANodeAwayForAYearCannotUndo() {
        List<SimNode> line = sim.line(3);
        SimClient watcher = watching(line.get(1));
        line.get(0).client().put("key", "old");
        converge(seconds(1));
        line.get(2).stop();
        SimClient writer = line.get(0).client();
        writer.call(writer.putting("key", noise(100_000), WriteOptions.PLAIN.expiringAfter(seconds(2))));
        sim.run(seconds(10));
        assertThat(changes(watcher)).containsExactly("PUT", "PUT", "EXPIRE");
        assertThat(chunkBytes(line.get(1))).isZero();
        line.forEach(node -> node.clockSkewMillis = Duration.ofDays(365).toMillis());
        line.get(2).start();
        converge(seconds(10));
        assertThat(line).allSatisfy(node -> assertThat(node.client().get("key")).isNull());
    }

    @Test
    void aLocalChangeIsNeverOfferedAndLastsUntilANewerVersion() {
        List<SimNode> line = sim.line(3);
        SimClient middle = line.get(1).client();
        SimClient watcher = watching(line.get(1));
        assertThat(failure(put(middle, "mine", WriteOptions.PLAIN.locally()))).isEqualTo(Failure.NOT_FOUND);
        line.get(2).stop();
        line.get(0).client().put("key", "theirs");
        converge(seconds(1));
        middle.call(middle.putting("key", noise(100_000), WriteOptions.PLAIN.locally()));
        put(middle, "mine", WriteOptions.PLAIN.locally());
        line.get(2).start();
        sim.run(seconds(600));
        assertThat(line).extracting(node -> node.client().get("key")).containsExactly("theirs", "mine", "theirs");
        assertThat(chunkBytes(line.get(1))).isZero();

        middle.delete("key", WriteOptions.PLAIN.locally());
        sim.run(seconds(600));
        assertThat(middle.list(RecordFilter.ALL)).isEmpty();
        line.get(2).client().put("key", "newer");
        converge(seconds(1));
        assertThat(middle.get("key")).isEqualTo("newer");
        assertThat(changes(watcher)).containsExactly("PUT", "PUT", "PUT", "DELETE", "PUT");
    }

    @Test
    void ofTwoChangesOfOneVersionOnlyTheFirstWins() {
        SimClient client = sim.add().start().client();
        WriteOptions ifFirst =
                WriteOptions.PLAIN.onlyIfVersion(client.put("key", "first").version());
        CompletableFuture<Reply> second = client.submit(client.putting("key", new byte[2], ifFirst));
        assertThat(failure(put(client, "third", ifFirst))).isEqualTo(Failure.REFUSED);
        assertThat(second.join()).isInstanceOf(Reply.Value.class);
    }

    @Test
    void replicasAreNeighboursThatHoldTheWholeValue() {
        sim.network.bytesPerSecond = 1_000_000;
        List<SimNode> line = sim.line(4);
        SimClient client = line.get(1).client();
        client.put("key", noise(3_000_000));
        assertThat(client.call(new StaticCommand.AwaitReplicas(client.target(1), shared("key"), 2, 30_000)))
                .isEqualTo(Reply.DONE);
        assertThat(List.of(line.get(0), line.get(2)))
                .allSatisfy(node -> assertThat(records(node)).hasSize(1));
        assertThat(failure(client.call(new StaticCommand.AwaitReplicas(client.target(1), shared("key"), 3, 30_000))))
                .isEqualTo(Failure.TIMED_OUT);
    }

    @Test
    void aStoppedWatcherIsToldHowManyChangesItMissed() {
        SimNode node = sim.add().start();
        SimClient watcher = watching(node);
        watcher.stop(true);
        SimClient writer = node.client();
        IntStream.range(0, 9999)
                .forEach(number -> writer.submit(writer.putting("k".repeat(1000) + number, new byte[0])));
        writer.put("last", "");
        watcher.stop(false);
        sim.run(seconds(1));
        long missed = watcher.otherEvents.stream()
                .mapToLong(event -> event instanceof Event.MissedChanges gap ? gap.count() : 0)
                .sum();
        assertThat(missed)
                .isPositive()
                .isEqualTo(10_000
                        - watcher.otherEvents.stream()
                                .filter(Event.Changed.class::isInstance)
                                .count());
    }

    @Test
    void anExportWithAnyByteChangedOrCutOffIsRefusedAndImportsNothingWrong() {
        SimClient source = sim.add().start().client();
        put(source, "signed", SIGNED);
        source.put("gone", "soon");
        source.delete("gone");
        source.put("large", new byte[20_000]);
        ByteWriter all = new ByteWriter();
        for (int size = -1; size < all.size(); ) {
            size = all.size();
            all.raw(((Reply.Bytes) source.call(new StaticCommand.Export(source.target(1), 9))).bytes());
        }
        byte[] export = all.toBytes();
        SimNode target = sim.add().start();
        for (int index = 0;
                index < export.length;
                index += export[index] == 0 && index > 500 && index < 20_000 ? 500 : 1) {
            byte[] changed = export.clone();
            changed[index]++;
            for (byte[] bad : List.of(changed, Arrays.copyOf(export, index))) {
                SimClient client = target.client();
                assertThat(failure(client.call(new StaticCommand.Import(client.target(1), 1, bad, true))))
                        .isEqualTo(Failure.FAILED);
                client.close();
            }
        }
        assertThat(records(sim.nodes.get(0))).containsAll(records(target));
        SimClient client = target.client();
        for (byte next : export) {
            client.submit(new StaticCommand.Import(client.target(1), 1, new byte[] {next}, false));
        }
        assertThat(client.call(new StaticCommand.Import(client.target(1), 1, new byte[0], true)))
                .isInstanceOf(Reply.Text.class);
        assertThat(records(target)).hasSize(3).isEqualTo(records(sim.nodes.get(0)));
    }

    @Test
    void aValueThatAWrongClockExpiredComesBack() {
        List<SimNode> line = sim.line(2);
        SimClient writer = line.get(0).client();
        byte[] value = noise(100_000);
        writer.call(writer.putting("key", value, WriteOptions.PLAIN.expiringAfter(Duration.ofHours(12))));
        converge(seconds(1));
        line.get(1).clockSkewMillis = Duration.ofDays(1).toMillis();
        sim.run(seconds(10));
        assertThat(chunkBytes(line.get(1))).isZero();
        line.get(1).clockSkewMillis = 0;
        sim.run(seconds(460));
        assertThat(line.get(1).client().get(shared("key"))).isEqualTo(value);
    }

    /** The neighbour whose clock jumped too has nothing to give, and one page of lost records is not all of them. */
    @Test
    void whatAClockJumpEmptiedComesBackAtOnceFromTheNeighbourThatHasIt() {
        List<SimNode> line = sim.line(3);
        SimClient writer = line.get(2).client();
        WriteOptions anHour = WriteOptions.PLAIN.expiringAfter(Duration.ofHours(1));
        IntStream.range(0, 2500)
                .forEach(number -> writer.submit(writer.putting("key" + number, new byte[] {1}, anHour)));
        byte[] large = noise(100_000);
        writer.call(writer.putting("large", large, anHour));
        converge(seconds(5));
        List<SimNode> jumping = line.subList(0, 2);
        jumping.forEach(node -> node.clockSkewMillis = Duration.ofHours(2).toMillis());
        sim.run(seconds(10));
        jumping.forEach(node -> node.clockSkewMillis = 0);
        assertThat(jumping)
                .allSatisfy(
                        node -> assertThat(node.client().list(RecordFilter.ALL)).isEmpty());

        sim.run(seconds(10));
        assertThat(jumping).allSatisfy(node -> {
            assertThat(node.client().list(RecordFilter.ALL)).hasSize(2501);
            assertThat(node.client().get(shared("large"))).isEqualTo(large);
        });
    }
}

package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.core.staticdata.chunk.Location;
import anet.packet.ByteReader;
import anet.record.ChunkId;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The power fails at random moments, and the disk loses or garbles what was not synced. {@code -Drounds=N} sets how often. */
class PowerCutTest extends WithStores {
    private static final int ROUNDS = Integer.getInteger("rounds", 60);

    private void cutPowerWithin(SimNode node, Duration limit) {
        sim.run(Duration.ofNanos(sim.random.nextLong(limit.toNanos())));
        node.crash();
        node.start();
    }

    private static void assertHolds(SimNode node, Map<String, byte[]> values) {
        SimClient client = node.client();
        assertThat(client.call(new StaticCommand.Verify(client.target(1))))
                .as("the acknowledged writes are whole")
                .isNotInstanceOf(Reply.Failed.class);
        values.forEach((key, value) -> assertThat(Arrays.equals(client.get(shared(key)), value))
                .as("the acknowledged write of %s", key)
                .isTrue());
    }

    @Test
    void noAcknowledgedPutIsLost() {
        SimNode node = sim.add().start();
        int lost = 0;
        for (int round = 0; round < ROUNDS; round++) {
            Map<String, byte[]> acknowledged = new HashMap<>();
            for (int writer = 0; writer < 3; writer++) {
                SimClient client = node.client();
                String key = "key" + writer;
                byte[] value = noise(sim.random.nextInt(20_000, 3 * MIB));
                client.submit(client.putting(key, value)).thenRun(() -> acknowledged.put(key, value));
            }
            cutPowerWithin(node, Duration.ofMillis(12));
            assertHolds(node, acknowledged);
            lost += 3 - acknowledged.size();
            sim.run(seconds(sim.random.nextInt(8)));
        }
        assertThat(lost).as("puts that the cuts interrupted").isBetween(ROUNDS / 2, 5 * ROUNDS / 2);
        assertAllSpaceComesBack(node);
    }

    @Test
    void aReplicaThatWasConfirmedIsOnDisk() {
        List<SimNode> line = sim.line(2);
        for (int round = 0; round < ROUNDS / 6; round++) {
            SimClient client = line.get(0).client();
            byte[] value = noise(2 * MIB);
            client.put("key", value);
            assertThat(client.call(new StaticCommand.AwaitReplicas(client.target(1), shared("key"), 1, 90_000)))
                    .isNotInstanceOf(Reply.Failed.class);
            line.get(0).stop();
            cutPowerWithin(line.get(1), Duration.ofMillis(1));
            assertHolds(line.get(1), Map.of("key", value));
            line.get(0).start();
        }
    }

    @Test
    void compactionLosesNothing() {
        SimNode node = sim.add().start();
        for (int round = 0; round < ROUNDS / 10; round++) {
            byte[] half = putWholeAndHalf(node.client(), 12 * MIB);
            node.client().delete("whole");
            int cuts = 0;
            for (long end = sim.nanos() + seconds(120).toNanos();
                    packs(node).usedBytes() > half.length * 104L / 100; ) {
                assertThat(sim.nanos())
                        .as("the time by which the space is back")
                        .isLessThan(end);
                long written = packs(node).writtenBytes;
                sim.run(Duration.ofNanos(500_000));
                if (packs(node).writtenBytes > written) {
                    cutPowerWithin(node, Duration.ofMillis(4));
                    assertHolds(node, Map.of("half", half));
                    cuts++;
                }
            }
            assertThat(cuts).isPositive();
            assertAllSpaceComesBack(node);
        }
    }

    /** Rewrites a stopped node's store as format 1 had it: all chunks in one table, each with a row in "uses". */
    private static void turnIntoFormat1(SimNode node) throws IOException {
        MemoryTables disk = node.disk("static");
        disk.rows("contents").forEach((place, id) -> {
            ByteReader in = new ByteReader(place);
            byte[] pack = disk.folder().content(Location.fileName(in.i64())).array();
            int offset = in.i32();
            disk.rows("chunks").put(id, Arrays.copyOfRange(pack, offset, offset + new ChunkId(id).size()));
        });
        disk.rows("chunks").keySet().forEach(id -> disk.rows("uses").put(id, new byte[] {1}));
        List.of("locations", "unused", "contents", "packs")
                .forEach(table -> disk.rows(table).clear());
        for (String pack : disk.folder().names()) {
            disk.folder().truncate(pack, 0);
        }
        disk.folder().syncNames();
    }

    @Test
    void aMigrationGoesOnWhereItWas() throws IOException {
        SimNode node = sim.add().start();
        SimClient client = node.client();
        Map<String, byte[]> values = new HashMap<>(Map.of("half", putWholeAndHalf(client, 40 * MIB)));
        for (int size = 1; size < MIB; size *= 3) {
            values.put("of " + size, noise(size));
            client.put("of " + size, values.get("of " + size));
        }
        values.put("of 1", noise(MIB));
        client.call(client.putting("of 1", values.get("of 1"), WriteOptions.PLAIN.locally()));
        client.put("garbage", noise(MIB));
        client.delete("garbage");
        node.stop();
        long stored = packs(node).usedBytes();
        turnIntoFormat1(node);
        packs(node).writtenBytes = 0;
        node.start();
        int cuts = 0;
        for (; !node.disk("static").rows("uses").isEmpty(); cuts++) {
            cutPowerWithin(node, Duration.ofMillis(3));
        }
        assertThat(cuts).isGreaterThan(5);
        assertHolds(node, values);
        assertThat(packs(node).writtenBytes).isEqualTo(stored - MIB);
        assertAllSpaceComesBack(node);
    }

    @Test
    void aMigrationWaitsForRoomAndSaysSo() throws IOException {
        SimNode node = sim.add().start();
        byte[] value = noise(20 * MIB);
        node.client().put("key", value);
        node.stop();
        turnIntoFormat1(node);
        packs(node).capacityBytes = 10 * MIB;
        SimClient client = node.start().client();
        assertThat(client.call(client.putting("small", new byte[1])))
                .asString()
                .contains("cannot migrate the store to format 2: the disk is full");
        packs(node).capacityBytes = Long.MAX_VALUE;
        assertHolds(node, Map.of("key", value));
    }
}

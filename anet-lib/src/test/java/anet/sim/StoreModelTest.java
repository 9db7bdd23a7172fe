package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Random writes under random faults, against a map that keeps the winner of each name. */
class StoreModelTest extends WithStores {
    private static final Comparator<RecordInfo> ORDER =
            Comparator.comparingLong(RecordInfo::version).thenComparing(RecordInfo::sha256);

    private final Map<RecordName, RecordInfo> model = new HashMap<>();
    private final Map<String, byte[]> values = new HashMap<>();

    private void write(SimNode node) {
        String key = "key" + sim.random.nextInt(60);
        WriteOptions options = WriteOptions.PLAIN.signedWith(sim.pick(List.of("", "", "alpha", "beta")));
        byte[] value = noise(sim.random.nextInt(8) == 0 ? sim.random.nextInt(600_000) : sim.random.nextInt(1, 200));
        SimClient client = node.client();
        int dice = sim.random.nextInt(10);
        Reply reply = dice < 2
                ? client.delete(key, options)
                : client.call(client.putting(
                        key, value, dice == 2 ? options.expiringAfter(seconds(sim.random.nextInt(1, 60))) : options));
        client.close();
        if (reply instanceof Reply.Value written) {
            model.merge(
                    written.info().name(), written.info(), (held, next) -> ORDER.compare(held, next) > 0 ? held : next);
            values.putIfAbsent(written.info().sha256(), value);
        } else {
            assertThat(failure(reply)).isEqualTo(Failure.NOT_FOUND);
        }
    }

    @Test
    void everyStoreEndsAsTheModelSays() {
        sim.network.bytesPerSecond = 2_000_000;
        List<SimNode> mesh = sim.mesh(10);
        mesh.forEach(node -> node.clockSkewMillis = sim.random.nextLong(-100_000, 100_000));
        for (int step = 0; step < 1200; step++) {
            SimNode node = sim.pick(mesh);
            int dice = sim.random.nextInt(100);
            if (!node.isRunning()) {
                node.start();
            } else if (dice < 85) {
                write(node);
            } else if (dice < 91) {
                node.crash();
            } else if (dice < 96) {
                sim.network.breakRandomLink();
            } else if (dice < 98) {
                sim.network.partition(
                        mesh.stream().filter(any -> sim.random.nextBoolean()).toList());
            } else {
                sim.network.heal();
            }
            sim.run(Duration.ofMillis(sim.random.nextInt(400)));
        }
        sim.network.heal();
        mesh.stream().filter(node -> !node.isRunning()).forEach(SimNode::start);
        // Until everything that expires has done so on the slowest clock.
        sim.run(seconds(270));
        converge(seconds(450));

        List<RecordInfo> expected = model.values().stream()
                .filter(record -> !record.deleted() && record.expires() == null)
                .toList();
        assertThat(expected).hasSizeBetween(60, 179).anyMatch(record -> record.size() > 100_000);
        for (SimNode node : mesh) {
            SimClient client = node.client();
            assertThat(client.list(RecordFilter.ALL)).containsExactlyInAnyOrderElementsOf(expected);
            expected.forEach(record -> assertThat(client.get(record.name())).isEqualTo(values.get(record.sha256())));
            assertThat(client.call(new StaticCommand.Verify(client.target(1)))).isInstanceOf(Reply.Text.class);
            node.clockSkewMillis += Duration.ofDays(2).toMillis();
        }

        // Once the chunks of broken transfers have waited their day, only those of live values are left.
        sim.run(seconds(5));
        long live = expected.stream()
                .mapToLong(RecordInfo::size)
                .filter(size -> size > StaticRecord.MAX_INLINE_BYTES)
                .sum();
        for (SimNode node : mesh) {
            assertThat(chunkBytes(node)).isBetween(live, live + live / 500);
            long recordBytes = node.disk("static").rows("records").values().stream()
                    .mapToLong(record -> record.length)
                    .sum();
            assertThat(node.status().object("modules").object("static").requiredNumber("storedBytes"))
                    .isEqualTo(chunkBytes(node) + recordBytes);
        }
    }
}

package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.packet.PacketType;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

class StaticDataTest extends WithStores {
    private void fill(SimNode node, String prefix, int count, int valueBytes) {
        SimClient client = node.client();
        for (int number = 0; number < count; number++) {
            client.submit(client.putting(prefix + number, new byte[valueBytes]));
        }
        client.put(prefix + "last", "");
    }

    @Test
    void aLargeMeshDeliversAQueryToAllAndConvergesAfterAPartition() {
        int size = Integer.getInteger("nodes", 200);
        List<SimNode> mesh = sim.mesh(size);
        List<SimClient> clients =
                mesh.stream().map(node -> node.client().listen(1)).toList();
        clients.get(size / 2).query("before");
        clients.get(1).put("doomed", "soon");
        sim.run(seconds(2));
        assertThat(clients).allSatisfy(client -> assertThat(client.queries).containsExactly("before"));

        sim.network.partition(mesh.subList(0, size * 2 / 5));
        clients.get(10).put("left", "1");
        clients.get(size - 10).put("right", "2");
        clients.get(size - 9).delete("doomed");
        sim.run(seconds(45));
        assertThat(sim.connected()).isFalse();
        assertThat(clients.get(size - 1).get("left")).isNull();

        sim.network.heal();
        converge(seconds(100));
        assertThat(clients.get(0).list(RecordFilter.ALL))
                .extracting(record -> record.name().primary())
                .containsExactly("left", "right");
        clients.get(0).query("after");
        sim.run(seconds(2));
        assertThat(clients).allSatisfy(client -> assertThat(client.queries).containsExactly("before", "after"));
    }

    @Test
    void aWrongClockNeverBlocksALaterWrite() {
        List<SimNode> line = sim.line(2);
        line.get(0).clockSkewMillis = 3_600_000;
        line.get(0).client().put("key", "first");
        line.get(0).clockSkewMillis = 0;
        converge(seconds(1));
        line.get(1).client().put("key", "second");
        converge(seconds(1));
        assertThat(line.get(0).client().get("key")).isEqualTo("second");
    }

    @Test
    void theSameValueAgainIsNoVersionAndNoTraffic() {
        SimNode node = sim.line(2).get(0);
        RecordInfo first = node.client().put("key", "value");
        sim.run(seconds(1));
        long before = node.bytesOut();
        assertThat(node.client().put("key", "value")).isEqualTo(first);
        sim.run(seconds(1));
        assertThat(node.bytesOut()).isEqualTo(before);
    }

    @Test
    void reconciliationCostsWhatDiffersNotWhatIsStored() {
        List<SimNode> line = sim.line(2);
        fill(line.get(0), "old", 100_000, 10);
        converge(seconds(100));
        line.get(1).stop();
        for (int number = 0; number < 10; number++) {
            line.get(0).client().put("old" + number * 9973, "changed");
        }
        long before = line.get(0).bytesOut();
        line.get(1).start();
        sim.run(seconds(5));
        assertThat(records(line.get(1))).isEqualTo(records(line.get(0)));
        assertThat(line.get(0).bytesOut() - before + line.get(1).bytesOut()).isLessThan(40_000);
    }

    @Test
    void aNewcomerFetchesEachRecordFromOneNeighbourOnly() {
        List<SimNode> mesh = sim.mesh(4);
        fill(mesh.get(0), "key", 3000, 2000);
        converge(seconds(20));
        SimNode newcomer = sim.add()
                .dialling(mesh.get(1))
                .dialling(mesh.get(2))
                .dialling(mesh.get(3))
                .start();
        converge(seconds(20));
        assertThat(newcomer.status().object("traffic").requiredNumber("bytesIn"))
                .isBetween(6_000_000L, 7_500_000L);
    }

    @Test
    void aRecordThatArrivesDamagedIsCountedAndFetchedFromSomeoneElse() {
        List<SimNode> mesh = sim.mesh(3);
        mesh.get(2).stop();
        fill(mesh.get(0), "key", 20, 100);
        converge(seconds(5));
        corruptOneSender(PacketType.RECORD, 1);
        mesh.get(2).start();
        converge(seconds(10));
        assertThat(mesh.get(2).drops("badRecord")).isPositive();
        assertThat(mesh.get(2).client().get("key7")).isEqualTo("\0".repeat(100));
    }

    @Test
    void aFullDiskRefusesWritesServesReadsAndCatchesUpAfterwards() {
        List<SimNode> line = sim.line(2);
        SimClient client = line.get(1).client();
        client.put("early", "1");
        line.get(1).disk("static").full = true;
        line.get(0).client().put("meanwhile", "2");
        assertThat(client.call(client.putting("refused", new byte[1]))).isInstanceOf(Reply.Failed.class);
        sim.run(seconds(20));
        assertThat(client.get("early")).isEqualTo("1");
        line.get(1).disk("static").full = false;
        converge(seconds(10));
        assertThat(client.get("meanwhile")).isEqualTo("2");
    }

    @Test
    void recordsCrossABridgeOnlyOnceThereIsOne() {
        SimNode left = sim.add().in("left").start();
        SimNode right = sim.add().in("right").start();
        SimNode both = sim.add().in("left", left).in("right", right);
        both.groups =
                "<ClusterGroup name='l' module='bridge'><ClusterRef name='left'/></ClusterGroup><ClusterGroup name='r' module='bridge'><ClusterRef name='right'/></ClusterGroup>";
        both.start();
        fill(left, "early", 200, 1);
        sim.run(seconds(5));
        assertThat(both.client().list(RecordFilter.ALL)).hasSize(201);
        assertThat(right.client().list(RecordFilter.ALL)).isEmpty();
        both.groups = "";
        both.reconfigure();
        right.client().put("late", "1");
        sim.run(seconds(5));
        assertThat(right.client().list(RecordFilter.ALL))
                .hasSize(202)
                .isEqualTo(left.client().list(RecordFilter.ALL));
    }

    @Test
    void listingsMatchAFilterOverAllNames() {
        SimClient client = sim.add().start().client();
        List<RecordName> names = new ArrayList<>();
        for (String primary : List.of("a", "a/", "ab", "b", "é")) {
            for (int number = -1; number < 600; number++) {
                names.add(RecordName.shared(primary, number < 0 ? "" : "s" + number));
                client.submit(new StaticCommand.Put(
                        client.target(1), names.get(names.size() - 1), WriteOptions.PLAIN, 0, new byte[0]));
            }
        }
        names.sort(Comparator.comparing(RecordName::primary).thenComparing(RecordName::secondary));
        for (String primary : Arrays.asList(null, "a", "none")) {
            for (String secondary : Arrays.asList(null, "", "s1")) {
                for (String prefix : List.of("", "a", "é")) {
                    RecordFilter filter = new RecordFilter(null, primary, secondary, prefix);
                    assertThat(client.list(filter))
                            .as("%s", filter)
                            .extracting(RecordInfo::name)
                            .isEqualTo(names.stream().filter(filter::matches).toList());
                }
            }
        }
    }
}

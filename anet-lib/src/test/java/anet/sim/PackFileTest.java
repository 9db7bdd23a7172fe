package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Reply;
import anet.command.StaticCommand;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pack files of a store: giving space back, a disk that is full or fails, and damage. */
class PackFileTest extends WithStores {
    @Test
    void holesAreClosedWhileAReaderGoesOn() {
        SimNode node = sim.add().start();
        SimClient client = node.client();
        byte[] half = putWholeAndHalf(client, 40 * MIB);
        client.call(new StaticCommand.Get(client.target(1), shared("half"), 1001));
        client.delete("whole");
        for (int at = 0; at < half.length; at += MIB) {
            assertThat(((Reply.Bytes) client.call(new StaticCommand.Read(client.target(1), 1001, at, MIB))).bytes())
                    .isEqualTo(Arrays.copyOfRange(half, at, at + MIB));
            sim.run(seconds(1));
        }
        assertThat(packs(node).usedBytes()).isBetween((long) half.length, half.length * 104L / 100);
        client.close();
        assertAllSpaceComesBack(node);
    }

    @Test
    void aNearlyFullDiskIsStillCompacted() {
        SimNode node = sim.add().start();
        SimClient client = node.client();
        byte[] half = putWholeAndHalf(client, 8 * MIB);
        packs(node).capacityBytes = packs(node).usedBytes() + MIB;
        assertThat(client.call(client.putting("more", noise(MIB)))).asString().contains("the disk is full");
        client.delete("whole");
        sim.run(seconds(60));
        assertThat(packs(node).usedBytes()).isLessThan(half.length * 104L / 100);
        assertThat(client.get(shared("half"))).isEqualTo(half);
    }

    @Test
    void aFailedSyncFailsThePutAndLeavesNothing() {
        SimNode node = sim.add().start();
        SimClient client = node.client();
        byte[] value = noise(20 * MIB);
        packs(node).failsToSync = true;
        assertThat(client.call(client.putting("key", value))).asString().contains("Input/output error");
        assertThat(client.get("key")).isNull();
        packs(node).failsToSync = false;
        client.put("key", value);
        node.crash();
        assertThat(node.start().client().get(shared("key"))).isEqualTo(value);
        assertAllSpaceComesBack(node);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a changed byte", "a short file", "a missing file"})
    void aDamagedChunkIsNotHandedOutAndIsFetchedAgain(String damage) throws IOException {
        List<SimNode> line = sim.line(2);
        SimNode node = line.get(1);
        byte[] value = noise(MIB);
        line.get(0).client().put("key", value);
        converge(seconds(5));
        line.get(0).stop();
        String pack = packs(node).names().get(0);
        if (damage.equals("a changed byte")) {
            packs(node).content(pack).array()[5000]++;
        } else {
            packs(node).truncate(pack, damage.equals("a short file") ? 5000 : 0);
        }
        SimClient client = node.client();
        client.call(new StaticCommand.Get(client.target(1), shared("key"), 1001));
        assertThat(client.call(new StaticCommand.Read(client.target(1), 1001, 0, MIB)))
                .asString()
                .contains("the value of record 'key' is damaged");
        sim.run(seconds(1));
        assertThat(node.drops("damagedValue")).isOne();
        node.crash();
        node.start();
        line.get(0).start();
        sim.run(seconds(60));
        assertThat(node.client().get(shared("key"))).isEqualTo(value);
        assertThat(node.disk("static").rows("emptied")).isEmpty();
        assertAllSpaceComesBack(node);
    }

    @Test
    void aSenderThatFindsItsCopyDamagedMendsItAndPassesTheValueOn() {
        List<SimNode> line = sim.line(3);
        line.get(2).stop();
        byte[] value = noise(4 * MIB);
        line.get(0).client().put("key", value);
        converge(seconds(5));
        packs(line.get(1)).content(packs(line.get(1)).names().get(0)).array()[2 * MIB]++;
        line.get(2).start();
        converge(seconds(120));
        assertThat(line.get(2).drops("badChunk")).isZero();
        assertThat(line)
                .allSatisfy(node -> assertThat(node.client().get(shared("key"))).isEqualTo(value));
    }

    @Test
    void puttingADamagedValueAgainMendsIt() {
        SimNode node = sim.add().start();
        SimClient client = node.client();
        byte[] value = noise(MIB);
        client.put("key", value);
        packs(node).content(packs(node).names().get(0)).array()[5000]++;
        assertThat(client.call(new StaticCommand.Verify(client.target(1))))
                .asString()
                .contains("damaged");
        sim.run(seconds(1));
        client.put("key", value);
        assertThat(client.get(shared("key"))).isEqualTo(value);
    }
}

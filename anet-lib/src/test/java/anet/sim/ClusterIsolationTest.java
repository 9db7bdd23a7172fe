package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.WriteOptions;
import anet.core.staticdata.protocol.ChunkPackets;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node in two clusters that are not bridged. The cluster "main" must not get, or learn of, what "secret" holds. */
class ClusterIsolationTest extends WithStores {
    private final byte[] value = noise(3 * MIB);
    private SimNode both;
    private SimNode outsider;

    @BeforeEach
    void putTheValueInTheSecretCluster() {
        both = sim.add().in("secret").in("main");
        both.groups =
                "<ClusterGroup name='s' module='bridge'><ClusterRef name='secret'/></ClusterGroup><ClusterGroup name='m' module='bridge'><ClusterRef name='main'/></ClusterGroup>";
        both.start().client().put("hidden", value);
        outsider = sim.add().dialling(both).start();
        sim.run(seconds(2));
    }

    private byte[] inMain(String key) {
        SimClient client = both.client();
        client.group = "m";
        return client.get(shared(key));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aValueThatTheOtherClusterHoldsCrossesInFullAndIsStoredOnce(boolean justDeleted) {
        if (justDeleted) {
            both.client().delete("hidden");
        }
        outsider.client().put("guess", value);
        sim.run(seconds(30));
        assertThat(inMain("guess")).isEqualTo(value);
        assertThat(received(both)).isGreaterThan(value.length);
        assertThat(packs(both).usedBytes()).isEqualTo(value.length);
    }

    @Test
    void aRecordThatOnlyNamesTheChunksIsNotTaken() {
        sim.network.tap = (from, packet) ->
                from.equals(outsider) && packet.type() == PacketType.CHUNK && packet.size() > 16 << 10
                        ? ChunkPackets.of(1, ByteBuffer.allocate(1))
                        : packet;
        outsider.client().put("guess", value);
        sim.run(seconds(30));
        assertThat(both.drops("badChunk")).isPositive();
        assertThat(inMain("guess")).isNull();
    }

    @Test
    void aLocalChangeIsNotCountedForItsCluster() {
        byte[] local = noise(MIB);
        outsider.client().put("key", "shared");
        sim.run(seconds(2));
        SimClient client = both.client();
        client.group = "m";
        client.call(client.putting("key", local, WriteOptions.PLAIN.locally()));
        assertThat(inMain("key")).isEqualTo(local);
        outsider.client().put("guess", local);
        sim.run(seconds(5));
        assertThat(inMain("guess")).isEqualTo(local);
        assertThat(received(both)).isGreaterThan(local.length);
    }

    @Test
    void whatWasOfferedInAnotherClusterCannotBeFetched() {
        byte[] key = both.disk("static").rows("records").firstKey();
        byte[] item = Arrays.copyOfRange(key, key.length - 40, key.length);
        Queue<ByteWriter> forged = new ArrayDeque<>(List.of(
                new ByteWriter().u8(5).varint(1).raw(item),
                new ByteWriter().u8(7).raw(item).varint(0).varint(0)));
        List<Integer> answers = new ArrayList<>();
        sim.network.tap = (from, packet) -> {
            if (from.equals(both) && packet.type() != PacketType.HANDSHAKE) {
                answers.add(packet.type() == PacketType.SYNC ? packet.data().u8() : -packet.type());
            }
            return from.equals(outsider) && packet.type() == PacketType.QUERY
                    ? Aep.control(PacketType.SYNC, forged.remove())
                    : packet;
        };
        outsider.client().query(1, 1, List.of("a", "b"), 0);
        sim.run(Duration.ofMillis(40));
        assertThat(answers)
                .as("the two ends of an answer, and nothing before them")
                .containsExactly(6, 8);
    }
}

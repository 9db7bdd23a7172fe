package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.Mutations;
import anet.command.SendQueries;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.PacketType;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Puts each parser of the wire protocol to damaged input where it runs. The base class fails the test if any module throws. */
class GarblingMemberTest extends WithChains {
    @ParameterizedTest
    @ValueSource(
            ints = {
                PacketType.HANDSHAKE,
                PacketType.QUERY,
                PacketType.QUERY_FLOW,
                PacketType.BUNDLE,
                PacketType.RECORD,
                PacketType.SYNC,
                PacketType.CHUNK,
                PacketType.CELL
            })
    void costsOnlyItsOwnLinks(int type) {
        List<SimNode> mesh = settled(sim.mesh(6));
        SimNode garbler = mesh.get(5);
        AtomicInteger garbled = new AtomicInteger();
        sim.network.tap = (from, packet) -> {
            if (!from.equals(garbler) || packet.type() != type || sim.random.nextInt(4) > 0) {
                return packet;
            }
            garbled.incrementAndGet();
            Aip good = packet.toAip();
            return Aep.of(
                    new Aip(type, good.service(), good.format(), good.fields(), Mutations.of(good.data(), sim.random)),
                    packet.ttl());
        };
        SimClient own = garbler.client();
        SimClient honest = mesh.get(1).client();
        for (int round = 0; round < Integer.getInteger("rounds", 60); round++) {
            for (SimClient client : List.of(own, honest)) {
                client.query("q" + round);
                client.query(1, SendQueries.EVERYWHERE, List.of("first", "second"), round % 4 == 0 ? 13_000 : 0);
                client.put("k" + sim.random.nextInt(40), noise(round % 3 == 0 ? 40_000 : 40));
            }
            if (type == PacketType.CELL && round % 5 == 0) {
                SimChannel.listen(mesh.get(2), "inbox" + round, 1, NOTHING);
                SimChannel.open(garbler, "inbox" + round, "", 2, noise(100_000));
            }
            sim.run(seconds(3));
        }
        assertThat(garbled.get()).isGreaterThan(10);
        garbler.crash();
        honest.put("last", "word");
        converge(seconds(400));
        assertThat(mesh.get(3).client().get("last")).isEqualTo("word");
    }
}

package anet.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.framing.FragmentProtocol;
import anet.loader.ModuleCatalog;
import anet.module.Connection;
import anet.module.PacketProtocol;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The contract of a packet protocol, on each of them. */
class FramingTest {
    static Stream<PacketProtocol> protocols() throws AnetException {
        return Stream.concat(
                Stream.of(WholePackets.INSTANCE), ModuleCatalog.builtIn().all(PacketProtocol.class).stream());
    }

    private static Aep packet(int service, int dataBytes) {
        byte[] data = new byte[dataBytes];
        new Random(dataBytes).nextBytes(data);
        return Aep.of(Aip.of(PacketType.FIRST_PLUG_IN, service, data), 3);
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void packetsArriveWholeAndInTheirLanesOrderHoweverTheStreamIsCut(PacketProtocol protocol) {
        Random random = new Random(1);
        OutputLanes lanes = new OutputLanes(protocol);
        List<Aep> sent = new ArrayList<>();
        ByteBuf stream = Unpooled.buffer();
        for (int count = 0; count < 300; count++) {
            int lane = random.nextInt(3);
            sent.add(packet(
                    lane,
                    count == 100 ? Aep.MAX_BYTES - Aep.FIXED_HEADER_BYTES : random.nextInt(1 << random.nextInt(17))));
            lanes.add(List.of(Connection.Lane.values()).get(lane), sent.get(count));
            lanes.drain(stream, stream.readableBytes() + random.nextInt(2));
        }
        lanes.drain(stream, Integer.MAX_VALUE);

        List<Aep> received = new ArrayList<>();
        PacketProtocol.Decoder decoder = protocol.newDecoder();
        ByteBuf arrived = Unpooled.buffer();
        while (stream.isReadable()) {
            arrived.writeBytes(stream, Math.min(stream.readableBytes(), 1 + random.nextInt(3000)));
            Stream.generate(() -> decoder.read(arrived))
                    .takeWhile(Objects::nonNull)
                    .forEach(received::add);
        }
        sent.sort(Comparator.comparing(Aep::service));
        received.sort(Comparator.comparing(Aep::service));
        assertThat(received)
                .extracting(Aep::bytes)
                .containsExactlyElementsOf(sent.stream().map(Aep::bytes).toList());
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void aLengthIsRefusedBeforeItsBytesHaveCome(PacketProtocol protocol) {
        ByteBuf stream = Unpooled.buffer();
        protocol.write(Connection.Lane.BULK, packet(1, 0), 0, stream);
        stream.setInt(stream.writerIndex() - Aep.FIXED_HEADER_BYTES, Aep.MAX_BYTES + 1);
        assertThatThrownBy(() -> protocol.newDecoder().read(stream))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining("claims 1114113 bytes");
    }

    @Test
    void controlOvertakesALargePacketThatHasBegun() {
        PacketProtocol fragment = new FragmentProtocol();
        OutputLanes lanes = new OutputLanes(fragment);
        ByteBuf stream = Unpooled.buffer();
        lanes.add(Connection.Lane.BULK, packet(1, 1 << 20));
        lanes.drain(stream, 1);
        lanes.add(Connection.Lane.CONTROL, packet(2, 10));
        lanes.drain(stream, 1);
        assertThat(fragment.newDecoder().read(stream).service()).isEqualTo(2);
    }
}

package anet.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Anonymous;
import anet.command.ChannelCommand;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.core.twdt.rendezvous.LookupTag;
import anet.packet.ByteReader;
import anet.packet.PacketType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Fields on the wire that must not tell who an author is, or let an address be watched for ever. */
class WireLeakTest extends WithLock {

    @Test
    void anAnonymousVersionDoesNotShowTheAuthorsClockAndALaterWriteStillWins() {
        List<SimNode> line = settled(sim.line(4));
        SimClient author = line.get(0).client();
        long now = author.put("clock", "x").version();
        List<Long> ages = IntStream.range(0, 20)
                .mapToObj(index -> now
                        - ((Reply.Value) author.call(
                                        new Anonymous((ServiceCommand) author.putting("k" + index, new byte[1]))))
                                .info()
                                .version())
                .sorted()
                .toList();
        assertThat(ages.get(19) - ages.get(0)).isGreaterThan(60_000);
        author.put("same", "recent");
        IntStream.range(0, 20)
                .forEach(index -> author.submit(new Anonymous((ServiceCommand)
                        author.putting("same", Integer.toString(index).getBytes(UTF_8)))));
        sim.run(seconds(5));
        assertThat(line).allMatch(node -> "19".equals(node.client().get("same")));
    }

    @Test
    void aTagChangesByTheDayAndClocksMayDifferByOne() {
        List<SimNode> line = locked(sim.line(2));
        line.get(1).clockSkewMillis = -Duration.ofHours(30).toMillis();
        SimClient server = line.get(1).client();
        server.call(new ChannelCommand.Listen(server.target(1), "inbox", 0, false, List.of()));
        List<LookupTag> tags = new ArrayList<>();
        sim.network.observer = (from, to, packet) -> {
            if (packet.type() == PacketType.QUERY) {
                tags.add(LookupTag.read(new ByteReader(packet.data().rest(), 16)));
            }
        };
        for (int day = 0; day < 6; day++) {
            SimChannel opener = SimChannel.open(line.get(0), "inbox", "", 0, NOTHING);
            sim.runUntil("it is open", seconds(1), () -> opener.id > 0);
            opener.client.close();
            line.forEach(node -> node.clockSkewMillis += Duration.ofHours(23).toMillis());
            sim.run(Duration.ofHours(1));
        }
        assertThat(tags).hasSize(6).doesNotHaveDuplicates();

        // The first day's tag finds nobody any more, and a locked cluster never falls back on the lasting one.
        line.get(0).clockSkewMillis = -Duration.ofHours(6).toMillis();
        SimChannel late = SimChannel.open(line.get(0), "inbox", "", 0, NOTHING);
        finish(seconds(31), late);
        assertThat(late.code()).isEqualTo(3);
        assertThat(tags).doesNotContain(LookupTag.lasting(SimClient.key("inbox").verifyingKey()));
    }
}

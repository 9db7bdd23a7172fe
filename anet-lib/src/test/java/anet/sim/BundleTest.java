package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.command.SendQueries;
import anet.packet.PacketType;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A bundle is only shorthand: whoever cannot take one, or must judge its queries, changes nothing for the others. */
class BundleTest extends Simulated {
    private static final List<String> TEXTS = IntStream.range(0, 5000)
            .mapToObj(number -> (number % 3 == 0 ? "bad" : "good") + number)
            .toList();

    private final Map<SimNode, Set<Integer>> typesHeard = new HashMap<>();

    BundleTest() {
        sim.network.observer = (from, to, packet) ->
                typesHeard.computeIfAbsent(to, unused -> new HashSet<>()).add(packet.type());
    }

    private static void denyBad(SimNode node) {
        node.filter = "<ClusterFilter module='rules' args='--deny contains=bad'/>";
        node.reconfigure();
    }

    @Test
    void aNodeOfTheFirstVersionGetsSingleQueriesAndThoseBehindItLoseNone() {
        List<SimNode> line = sim.line(4);
        line.get(2).version = 1;
        List<SimClient> listeners =
                line.stream().map(node -> node.client().listen(1)).toList();
        line.get(0).client().query(1, SendQueries.EVERYWHERE, TEXTS, 0);
        sim.run(seconds(5));
        assertThat(listeners)
                .allSatisfy(listener -> assertThat(listener.queries).isEqualTo(TEXTS));
        assertThat(typesHeard.get(line.get(1))).contains(PacketType.BUNDLE).doesNotContain(PacketType.QUERY);
        assertThat(typesHeard.get(line.get(2))).doesNotContain(PacketType.BUNDLE);
    }

    @Test
    void whatAFilterTookOutOnTheShortWayStillComesTheLongWayAndNothingTwice() {
        List<SimNode> ring = sim.ring(12);
        denyBad(ring.get(1));
        sim.run(seconds(1));
        SimClient behind = ring.get(2).client().listen(1);
        SimClient filtered = ring.get(1).client().listen(1);
        ring.get(0).client().query(1, SendQueries.EVERYWHERE, TEXTS, 0);
        sim.run(seconds(10));
        assertThat(behind.queries.stream().sorted().toList())
                .isEqualTo(TEXTS.stream().sorted().toList());
        assertThat(filtered.queries)
                .isEqualTo(
                        TEXTS.stream().filter(text -> text.startsWith("good")).toList());
        assertThat(typesHeard.values())
                .as("where the two ways meet")
                .anyMatch(types -> types.containsAll(List.of(PacketType.BUNDLE, PacketType.QUERY)));
    }

    @Test
    void aFilterJudgesTheBundlesThatWereOnTheirWayWhenItWasAdded() {
        List<SimNode> line = sim.line(2);
        SimClient listener = line.get(1).client().listen(1);
        line.get(0).client().query(1, SendQueries.EVERYWHERE, TEXTS, 0);
        denyBad(line.get(1));
        sim.run(seconds(10));
        assertThat(typesHeard.get(line.get(1))).contains(PacketType.BUNDLE);
        assertThat(listener.queries)
                .isEqualTo(
                        TEXTS.stream().filter(text -> text.startsWith("good")).toList());
        assertThat(line.get(0).status().list("connections", Json.class).get(0).text("state"))
                .isEqualTo("open");
    }
}

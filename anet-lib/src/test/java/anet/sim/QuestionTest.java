package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.command.Event;
import anet.command.SendOnTopic;
import anet.command.SendQueries;
import anet.packet.Aep;
import anet.packet.PacketType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QuestionTest extends WithMembers {
    @Test
    void itEndsOnceEveryMemberHasAnsweredOrHasNoListenerAndAnswersAreNotFlooded() {
        List<SimNode> mesh = named(sim.mesh(8));
        answering(mesh.get(1), "one", "deploy.*");
        answering(mesh.get(1), "again", "deploy.>");
        answering(mesh.get(2), "two");
        answering(mesh.get(3), "other", "backup.*");
        SimClient plain = mesh.get(4).client().listen(1);
        Map<SimNode, Set<SimNode>> answeredTo = new HashMap<>();
        sim.network.observer = (from, to, packet) -> {
            if (packet.type() == PacketType.ANSWER) {
                answeredTo.computeIfAbsent(from, unused -> new HashSet<>()).add(to);
            }
            if (packet.type() == PacketType.QUESTION) {
                assertThat(HexFormat.of().formatHex(packet.bytes()))
                        .doesNotContain(
                                mesh.get(0).id.hex(),
                                HexFormat.of()
                                        .formatHex(
                                                mesh.get(0).key.verifyingKey().toBytes()));
                assertThat(packet.ttl()).isZero();
            }
        };

        Outcome outcome = ask(mesh.get(0), "deploy.web");
        assertThat(outcome.texts()).containsExactlyInAnyOrder("n1=one", "n1=again", "n2=two");
        assertThat(outcome.silent()).isEmpty();
        assertThat(outcome.took()).isLessThan(seconds(1));
        assertThat(answeredTo)
                .hasSize(7)
                .allSatisfy((from, to) -> assertThat(to).hasSize(1));
        assertThat(plain.queries).isEmpty();
        assertThat(plain.otherEvents).isEmpty();
    }

    @Test
    void aStuckListenerIsSilentAndOneThatGoesAwayIsNot() {
        List<SimNode> line = named(sim.line(3));
        hearing(line.get(1));
        SimClient leaving = hearing(line.get(2));
        leaving.onEvent = event -> leaving.close();
        Outcome outcome = ask(line.get(0), "");
        assertThat(outcome.answers()).isEmpty();
        assertThat(outcome.silent()).containsExactly("n1");
        assertThat(outcome.took()).isBetween(seconds(10), seconds(11));
    }

    @Test
    void aRelayCanNeitherChangeAnAnswerNorReplayAnEarlierOne() {
        List<SimNode> line = named(sim.line(3));
        answering(line.get(2), "true");
        List<Aep> earlier = new ArrayList<>();
        sim.network.observer = (from, to, packet) -> {
            if (packet.type() == PacketType.ANSWER && from.equals(line.get(2))) {
                earlier.add(packet);
            }
        };
        assertThat(ask(line.get(0), "").texts()).containsExactly("n2=true");

        for (boolean replays : List.of(false, true)) {
            sim.network.tap = (from, packet) -> {
                if (packet.type() != PacketType.ANSWER
                        || !from.equals(line.get(1))
                        || packet.data().remaining() == 0) {
                    return packet;
                }
                byte[] bytes = (replays ? earlier.get(0) : packet).bytes().clone();
                System.arraycopy(packet.bytes(), Aep.FIXED_HEADER_BYTES, bytes, Aep.FIXED_HEADER_BYTES, 16);
                bytes[bytes.length - 1] += (byte) (replays ? 0 : 1);
                return Aep.parse(bytes);
            };
            Outcome outcome = ask(line.get(0), "");
            assertThat(outcome.answers()).isEmpty();
            assertThat(outcome.silent()).containsExactly("n2");
        }
        assertThat(line.get(0).drops("badAnswer")).isEqualTo(2);
    }

    @Test
    void aNameThatTwoMembersClaimIsOnNeithersAnswer() {
        List<SimNode> line = named(sim.line(3));
        line.get(2).memberName = "N1";
        line.get(2).reconfigure();
        settled(line).forEach(node -> answering(node, node.name));
        assertThat(ask(line.get(0), "").texts()).containsExactlyInAnyOrder("n0=n0", "=n1", "=n2");
    }

    @Test
    void answersThatNobodyTakesAreBoundedAtTheAskerAndOnTheWay() {
        List<SimNode> mesh = named(sim.mesh(20));
        mesh.forEach(node -> IntStream.range(0, 16).forEach(index -> answering(node, "x".repeat(64 << 10))));
        mesh.get(0).client().call("query.ask", new Json());
        sim.run(seconds(5));
        assertThat(mesh.get(0).drops("answerOverflow")).isBetween(20 * 16 - 257L, 20 * 16 - 250L);
    }

    @Test
    void aLinkThatTakesNothingQueuesBoundedAnswers() {
        List<SimNode> line = named(sim.line(2));
        answering(line.get(1), "x".repeat(64 << 10));
        sim.network.blocked = (from, to) -> from.equals(line.get(1));
        for (int count = 0; count < 400; count++) {
            line.get(0).client().call("query.ask", new Json());
        }
        sim.run(seconds(1));
        assertThat(line.get(1).drops("questionOverflow")).isGreaterThan(100);
    }

    @Test
    void aFilterOfQueriesStopsQuestionsAndABridgeDoesNotCarryThem() {
        SimNode asker = sim.add().withoutDiscovery().in("main").start();
        SimNode bridge =
                sim.add().withoutDiscovery().in("main", asker).in("other").start();
        SimNode beyond = sim.add().withoutDiscovery().in("other", bridge).start();
        SimNode filtering = sim.add().withoutDiscovery().dialling(asker);
        filtering.filter = "<ClusterFilter module='rules' args='--deny in,type=query'/>";
        filtering.start();
        named(sim.nodes).forEach(node -> answering(node, ""));
        Outcome outcome = ask(asker, "");
        assertThat(outcome.texts()).containsExactly("n0=", "n1=");
        assertThat(outcome.silent()).containsExactly("n3");
        assertThat(beyond.status().object("modules").object("query").requiredNumber("questions"))
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "a.b,a.b,true",
        "a.*,a.b,true",
        "a.*,a.b.c,false",
        "a.*,a,false",
        "a.>,a.b.c,true",
        "a.>,a,false",
        "*.b,a.b,true",
        ">,a,true",
        ">,'',false",
        "*,'',false",
        "a*,ab,false",
        "A,a,false",
        "a,a.b,false"
    })
    void aListenerGetsTheTopicsThatItsPatternMatches(String pattern, String topic, boolean matches) {
        List<SimNode> line = sim.line(2);
        SimClient choosy = line.get(1).client();
        choosy.call("query.subscribe", new Json().put("topics", List.of(pattern)));
        choosy.listen(1);
        SimClient plain = line.get(1).client().listen(1);
        SimClient sender = line.get(0).client();
        SendQueries queries =
                new SendQueries(sender.target(1), SendQueries.EVERYWHERE, List.of(new byte[] {'1'}, new byte[] {'2'}));
        sender.call(topic.isEmpty() ? queries : new SendOnTopic(topic, queries));
        sim.run(seconds(1));
        assertThat(plain.queries).containsExactly("1", "2");
        assertThat(choosy.queries).isEmpty();
        assertThat(choosy.otherEvents)
                .extracting(event -> ((Event.OnTopic) event).topic())
                .isEqualTo(matches ? List.of(topic, topic) : List.of());
    }
}

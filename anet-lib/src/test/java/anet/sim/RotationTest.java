package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.ConfigCommand;
import anet.crypto.ClusterSecret;
import anet.node.membership.Membership;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RotationTest extends WithStores {
    private static void rotate(SimNode by, Duration grace, SimNode... without) {
        by.client()
                .submit(new ConfigCommand.Rotate(
                        "",
                        grace.toMillis(),
                        Stream.of(without).map(node -> node.id.hex()).toList()));
    }

    static ClusterSecret secret(SimNode node) {
        return node.memberships.get("main").secret();
    }

    static List<String> links(SimNode node) {
        return node.connections().stream()
                .filter(link -> link.text("state").equals("open"))
                .map(link -> link.text("id"))
                .toList();
    }

    private void assertOneSecretWithout(List<SimNode> nodes, SimNode... out) {
        List<SimNode> members =
                nodes.stream().filter(node -> !List.of(out).contains(node)).toList();
        assertThat(members).extracting(RotationTest::secret).containsOnly(secret(members.get(0)));
        members.get(0).client().put("after", "the rotation");
        sim.run(seconds(200));
        assertThat(members).allMatch(node -> records(node).size() == 1);
        for (SimNode node : out) {
            assertThat(secret(node)).isNotEqualTo(secret(members.get(0)));
            assertThat(records(node)).isEmpty();
        }
    }

    @Test
    void noLinkDropsAndNoQueryIsLost() {
        List<SimNode> nodes = sim.ring(8);
        ClusterSecret old = secret(nodes.get(0));
        sim.run(seconds(5));
        List<List<String>> before = nodes.stream().map(RotationTest::links).toList();
        SimClient listener = nodes.get(4).client().listen(1);
        SimClient sender = nodes.get(1).client();
        rotate(nodes.get(0), Duration.ZERO);
        for (int index = 0; index < 100; index++) {
            sender.query("q" + index);
            sim.run(Duration.ofMillis(5));
        }
        sim.run(seconds(5));
        assertThat(listener.queries).hasSize(100);
        assertThat(nodes.stream().map(RotationTest::links)).isEqualTo(before);
        assertThat(secret(nodes.get(5))).isNotEqualTo(old);
        assertOneSecretWithout(nodes);
    }

    @Test
    void aMemberThatWasAwayFollowsAndOneThatWasExpelledDoesNot() {
        List<SimNode> nodes = sim.mesh(12);
        SimNode away = nodes.get(5);
        away.stop();
        rotate(nodes.get(0), Duration.ofDays(1), nodes.get(3));
        sim.run(seconds(10));
        rotate(nodes.get(7), Duration.ofDays(1));
        sim.run(seconds(10));
        away.start();
        SimNode oldInvite = sim.add().withoutDiscovery().dialling(nodes.get(0)).start();
        sim.run(seconds(120));
        assertOneSecretWithout(sim.nodes, nodes.get(3), oldInvite);
        assertThat(oldInvite.connections().get(0).text("reason")).contains("needs a new invite");
    }

    @Test
    void aFullListOfExpelledNodesDoesNotEndExpulsion() {
        List<SimNode> nodes = sim.mesh(8);
        nodes.get(5)
                .client()
                .call(new ConfigCommand.Rotate(
                        "",
                        60_000,
                        IntStream.range(0, 1024).mapToObj("%032x"::formatted).toList()));
        sim.run(seconds(5));
        nodes.get(4).stop();
        rotate(nodes.get(0), Duration.ofDays(1), nodes.get(5));
        sim.run(seconds(5));
        nodes.get(4).start();
        sim.run(seconds(60));
        assertOneSecretWithout(nodes, nodes.get(5));
        assertThat(nodes.get(4).memberships.get("main").expelled()).hasSize(257).contains(nodes.get(5).id);
    }

    @Test
    void rotationsSpreadAfterAMemberHasPinnedTheGeneration() {
        List<SimNode> nodes = sim.mesh(8);
        nodes.get(7).stop();
        Membership honest = nodes.get(7).memberships.get("main");
        nodes.get(7)
                .memberships
                .put("main", new Membership(honest.secret(), Long.MAX_VALUE, List.of(), Set.of(), honest.met()));
        nodes.get(7).start();
        for (int round = 0; round < 12; round++) {
            sim.run(seconds(10));
            rotate(sim.pick(nodes), Duration.ofDays(1));
            List<ClusterSecret> held =
                    nodes.stream().map(RotationTest::secret).distinct().toList();
            ClusterSecret fresh = held.stream()
                    .filter(one -> nodes.stream()
                                    .filter(node -> secret(node).equals(one))
                                    .count()
                            == 1)
                    .findFirst()
                    .orElseThrow();
            sim.run(seconds(5));
            assertThat(nodes).extracting(RotationTest::secret).containsOnly(fresh);
        }
        rotate(nodes.get(0), Duration.ofDays(1), nodes.get(7));
        rotate(nodes.get(1), Duration.ofDays(1), nodes.get(6));
        sim.run(seconds(60));
        assertOneSecretWithout(nodes, nodes.get(6), nodes.get(7));
    }

    @Test
    void theGraceEnds() {
        List<SimNode> nodes = sim.line(2);
        nodes.get(1).stop();
        rotate(nodes.get(0), seconds(60));
        sim.run(seconds(61));
        nodes.get(1).start();
        sim.run(seconds(5));
        assertOneSecretWithout(nodes, nodes.get(1));
    }

    @Test
    void twoRotationsAtOncePutBothNodesOut() {
        List<SimNode> nodes = sim.mesh(16);
        rotate(nodes.get(0), Duration.ofDays(1), nodes.get(14));
        rotate(nodes.get(15), Duration.ofDays(1), nodes.get(1));
        sim.run(seconds(120));
        assertOneSecretWithout(nodes, nodes.get(1), nodes.get(14));
    }
}

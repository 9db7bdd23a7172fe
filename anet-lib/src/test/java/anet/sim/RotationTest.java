package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.ConfigCommand;
import anet.crypto.ClusterSecret;
import java.time.Duration;
import java.util.List;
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

    private static ClusterSecret secret(SimNode node) {
        return node.memberships.get("main").secret();
    }

    private static List<String> links(SimNode node) {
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

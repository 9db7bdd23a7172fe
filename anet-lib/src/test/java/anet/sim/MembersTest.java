package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MembersTest extends WithMembers {
    private static void report(String what, Object figure) {
        System.out.println("figure | " + what + " | " + figure);
    }

    private void assertAllAgree() {
        Map<String, String> truth = sim.nodes.stream()
                .collect(Collectors.toMap(node -> node.id.hex(), node -> node.isRunning() ? "alive" : "away"));
        sim.running()
                .forEach(node ->
                        assertThat(states(node)).as("the members at %s", node).isEqualTo(truth));
    }

    /** {@code -Dnodes} makes it larger. */
    @Test
    void aLargeMeshAnswersOneQuestionAndAgreesWhoIsAwayAfterChurn() {
        List<SimNode> mesh = sim.mesh(Integer.getInteger("nodes", 40));
        sim.run(seconds(60));
        assertAllAgree();
        mesh.forEach(node -> answering(node, node.name));
        Outcome outcome = ask(sim.pick(mesh), "");
        assertThat(outcome.answers())
                .extracting(answer -> answer.text("node") + answer.text("text"))
                .containsExactlyInAnyOrderElementsOf(
                        mesh.stream().map(node -> node.id + node.name).toList());
        assertThat(outcome.took()).isLessThan(seconds(2));
        report(
                "nodes, ms until all have answered",
                mesh.size() + ", " + outcome.took().toMillis());

        for (int round = 0; round < 3; round++) {
            sim.nodes.stream()
                    .filter(node -> !node.isRunning() && sim.random.nextBoolean())
                    .toList()
                    .forEach(SimNode::start);
            sim.run(seconds(10));
            for (int count = 0; count < mesh.size() / 20; count++) {
                sim.pick(sim.running()).crash();
            }
        }
        sim.run(seconds(60));
        assertAllAgree();
        report(
                "nodes that all list as away, a minute after the last crash",
                mesh.size() - sim.running().size());

        sim.run(seconds(120));
        long before = sim.running().stream().mapToLong(SimNode::bytesOut).sum();
        sim.run(seconds(60));
        long idle = (sim.running().stream().mapToLong(SimNode::bytesOut).sum() - before)
                / sim.running().size()
                / 60;
        report("bytes of packets that an idle node sends a second", idle);
        assertThat(idle).isLessThan(300);
    }

    @Test
    void eachSideOfAPartitionListsTheOtherAsAwayUntilItHeals() {
        List<SimNode> line = named(sim.line(4));
        sim.network.partition(line.subList(0, 2));
        sim.run(seconds(25));
        assertThat(members(line.get(0)))
                .extracting(member -> member.text("state"))
                .containsExactly("alive", "alive", "away", "away");
        assertThat(members(line.get(3)))
                .extracting(member -> member.text("state"))
                .containsExactly("away", "away", "alive", "alive");
        sim.network.heal();
        sim.run(seconds(30));
        assertAllAgree();
    }

    @Test
    void aMemberStaysListedThroughRestartsAndItsDescriptorsExpiryUntilItIsForgotten() {
        List<SimNode> line = named(sim.line(3));
        SimNode first = line.get(0);
        line.get(2).crash();
        sim.run(seconds(30));
        Json gone = members(first).get(2);
        line.forEach(node -> node.clockSkewMillis = Duration.ofDays(3).toMillis());
        for (SimNode node : line.subList(0, 2)) {
            node.stop();
            node.start();
        }
        sim.run(seconds(30));
        assertThat(members(first).get(2)).hasToString(gone.toString());
        assertThat(gone.text("name") + " " + gone.text("state")).isEqualTo("n2 away");

        first.client().call("members.forget", new Json().put("node", "N2"));
        first.crash();
        first.start();
        sim.run(seconds(30));
        assertThat(members(first)).hasSize(2);
        line.get(2).start();
        sim.run(seconds(30));
        assertAllAgree();
    }

    @Test
    void aForgottenMembersDescriptorDoesNotBringItBack() {
        List<SimNode> line = named(sim.line(3));
        line.get(2).stop();
        sim.run(seconds(5));
        line.get(0).client().call("members.forget", new Json().put("node", "n2"));
        line.get(0).stop();
        line.get(0).start();
        sim.run(seconds(30));
        assertThat(members(line.get(0))).hasSize(2);
    }

    private List<String> cloned(SimNode node) {
        return members(node).stream()
                .filter(member -> member.flag("cloned"))
                .map(member -> member.text("node"))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aCloneIsFlaggedEverywhereAndDoesNotKeepTakingTheLink(int dialled) {
        List<SimNode> line = named(sim.line(3));
        SimNode original = line.get(2);
        SimNode clone = sim.add(original.key)
                .withoutDiscovery()
                .dialling(line.get(dialled))
                .start();
        sim.run(seconds(15));
        long bytes = original.connections().get(0).requiredNumber("bytesOut");
        for (int second = 0; second < 3000; second++) {
            sim.run(Duration.ofMillis(100));
            assertThat(original.neighbours()).hasSize(1);
        }
        assertThat(original.connections().get(0).requiredNumber("bytesOut") - bytes)
                .isLessThan(300 * 300);
        assertThat(sim.nodes).allSatisfy(node -> assertThat(cloned(node)).containsExactly(original.id.hex()));

        clone.stop();
        sim.run(seconds(200));
        assertThat(line).allSatisfy(node -> assertThat(cloned(node)).isEmpty());
        assertThat(states(original)).hasSize(3).doesNotContainValue("away");
    }

    @Test
    void restartsWithAClockThatWasSetBackAreNoClone() {
        List<SimNode> line = named(sim.line(2));
        for (int restart = 0; restart < 5; restart++) {
            line.get(1).crash();
            line.get(1).clockSkewMillis -= 3_600_000;
            line.get(1).start();
            sim.run(seconds(3));
            assertThat(line).allSatisfy(node -> assertThat(cloned(node)).isEmpty());
        }
        assertAllAgree();
    }
}

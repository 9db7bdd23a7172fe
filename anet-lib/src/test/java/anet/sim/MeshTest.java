package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class MeshTest extends Simulated {
    @Test
    void theClusterOutlivesTheNodeThatEverybodyJoinedThrough() {
        List<SimNode> mesh = sim.mesh(60);
        mesh.get(0).crash();
        sim.run(seconds(60));
        assertThat(sim.connected()).isTrue();
        assertThat(sim.running())
                .allSatisfy(node -> assertThat(node.neighbours())
                        .doesNotHaveDuplicates()
                        .doesNotContain(mesh.get(0).id.hex())
                        .hasSizeBetween(4, 32));

        sim.running().forEach(SimNode::crash);
        mesh.subList(1, mesh.size()).forEach(SimNode::start);
        sim.runUntil("remembered peers make the cluster again", seconds(30), sim::connected);
    }

    @Test
    void aFullNodeSendsNewcomersOn() {
        SimNode hub = sim.add();
        hub.minConnections = 1;
        hub.maxConnections = 2;
        hub.start();
        for (int count = 0; count < 12; count++) {
            sim.add().dialling(hub).start();
        }
        for (int step = 0; step < 600; step++) {
            sim.run(Duration.ofMillis(50));
            assertThat(hub.neighbours()).hasSizeLessThanOrEqualTo(2);
        }
        assertThat(sim.connected()).isTrue();
    }

    @Test
    void twoNodesThatDialEachOtherKeepOneLink() {
        SimNode first = sim.add();
        SimNode second = sim.add().dialling(first).start();
        first.dialling(second).start();
        sim.run(seconds(5));
        List<Long> ids = first.connections().stream()
                .map(connection -> connection.requiredNumber("id"))
                .toList();
        sim.run(seconds(300));
        assertThat(first.connections())
                .extracting(connection -> connection.requiredNumber("id"))
                .hasSize(1)
                .isEqualTo(ids);
        assertThat(second.connections())
                .extracting(connection -> connection.text("state"))
                .containsExactly("open");
    }

    @Test
    void silenceIsFoundAndTheLinkHeldUntilItResumes() {
        List<SimNode> line = sim.line(2);
        long id = line.get(1).connections().get(0).requiredNumber("id");
        sim.network.partition(List.of(line.get(0)));
        sim.run(seconds(22));
        assertThat(line.get(0).connections()).isEmpty();
        assertThat(line.get(1).connections())
                .extracting(connection -> connection.text("state"))
                .containsExactly("on_hold");
        sim.network.heal();
        sim.runUntil("the link resumes", seconds(30), sim::connected);
        assertThat(line.get(1).connections())
                .extracting(connection -> connection.requiredNumber("id"))
                .containsExactly(id);
    }

    @Test
    void aNodeThatCrashedAndMovedIsListedOnce() {
        List<SimNode> mesh = sim.mesh(4);
        mesh.get(0).crash();
        mesh.get(0).port = 2;
        mesh.get(0).start();
        sim.run(seconds(5));
        assertThat(mesh)
                .allSatisfy(node -> assertThat(node.connections())
                        .extracting(connection -> connection.text("state"))
                        .containsExactly("open", "open", "open"));
    }

    @Test
    void aNodeWithoutDiscoveryIsNeitherToldNorToldOf() {
        List<SimNode> mesh = sim.mesh(3);
        SimNode shy = sim.add().withoutDiscovery().dialling(mesh.get(1)).start();
        sim.add().dialling(mesh.get(1)).start();
        sim.run(seconds(600));
        assertThat(shy.neighbours()).containsExactly(mesh.get(1).id.hex());
    }

    @Test
    void nodesThatOnlyDialOutAreFullMembers() {
        List<SimNode> mesh = sim.mesh(5);
        SimNode hidden = sim.add().dialling(mesh.get(0));
        hidden.port = 0;
        hidden.start();
        sim.run(seconds(10));
        mesh.get(0).crash();
        sim.run(seconds(60));
        assertThat(hidden.neighbours()).hasSize(4);
    }

    @Test
    void linksDoNotPileUpOverManyPartitions() {
        List<SimNode> mesh = new ArrayList<>(sim.mesh(40));
        for (int round = 0; round < 10; round++) {
            Collections.shuffle(mesh, new Random(sim.random.nextLong()));
            sim.network.partition(mesh.subList(0, 10));
            sim.run(seconds(120));
            sim.network.heal();
            sim.runUntil("the partition heals", seconds(60), sim::connected);
        }
        sim.run(seconds(900));
        assertThat(sim.connected()).isTrue();
        assertThat(sim.links()).isLessThan(40 * 9 / 2);
    }

    @Test
    void aNodeDeclinesAPeerWhoseRequirementsItCannotFollow() {
        SimNode strict = sim.add();
        strict.filter = "<ClusterFilter module='trial' args='--require small'/>";
        SimNode lax = sim.add().dialling(strict.start()).start();
        SimNode alike = sim.add().dialling(strict);
        alike.filter = strict.filter;
        alike.start();
        sim.run(seconds(5));
        assertThat(strict.neighbours()).containsExactly(alike.id.hex());
        assertThat(lax.connections().get(0).text("reason"))
                .contains("cannot follow the security requirement trial small");
    }

    @Test
    void theSameSeedGivesTheSameRun() {
        List<String> runs = new ArrayList<>();
        for (long seed : List.of(7L, 7L, 8L)) {
            Simulation run = new Simulation(seed);
            run.mesh(15).get(3).client().put("key", "value");
            run.network.breakRandomLink();
            run.run(seconds(30));
            runs.add(run.nodes.stream().map(node -> node.status().toString()).collect(Collectors.joining()));
        }
        assertThat(runs.get(0)).isEqualTo(runs.get(1)).isNotEqualTo(runs.get(2));
    }
}

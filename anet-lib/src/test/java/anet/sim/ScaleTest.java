package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.SendQueries;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

/** One large mesh, and what it costs a node. {@code -Dnodes} makes it larger. */
class ScaleTest extends WithStores {
    private static void report(String what, Object figure) {
        System.out.println("figure | " + what + " | " + figure);
    }

    private long bytesPerNode() {
        return sim.nodes.stream().mapToLong(SimNode::bytesOut).sum() / sim.nodes.size();
    }

    /** Virtual milliseconds, to the next ten. */
    private long millisUntil(String what, BooleanSupplier condition) {
        long start = sim.nanos();
        sim.runUntil(what, seconds(2), condition);
        return (sim.nanos() - start) / 1_000_000;
    }

    @Test
    void aQueryAndARecordReachEveryNodeAndATenthMayGo() {
        List<SimNode> mesh = sim.mesh(Integer.getInteger("nodes", 100));
        List<SimClient> clients =
                mesh.stream().map(node -> node.client().listen(1)).toList();
        report("nodes, links", mesh.size() + ", " + sim.links());

        long before = bytesPerNode();
        sim.run(seconds(20));
        long idle = bytesPerNode() - before;
        report("bytes of packets that an idle node sends a second", idle / 20);

        before = bytesPerNode();
        sim.pick(clients).query(1, SendQueries.EVERYWHERE, List.of("first"), 10_000);
        report(
                "ms until a query has reached all",
                millisUntil(
                        "all have it", () -> clients.stream().allMatch(client -> client.queries.contains("first"))));
        sim.run(seconds(1));
        report("bytes that a node sends for a query of 10,000", bytesPerNode() - before);

        before = bytesPerNode();
        sim.pick(clients).put("key", noise(10_000));
        report(
                "ms until all hold a record",
                millisUntil(
                        "all hold it",
                        () -> mesh.stream().noneMatch(node -> records(node).isEmpty())));
        report("bytes that a node sends for a record of 10,000", bytesPerNode() - before);

        mesh.subList(0, mesh.size() / 10).forEach(SimNode::crash);
        sim.run(seconds(30));
        assertThat(sim.connected()).isTrue();
        List<SimClient> left = clients.subList(mesh.size() / 10, mesh.size());
        sim.pick(left).query("second");
        sim.run(seconds(2));
        assertThat(left).allSatisfy(client -> assertThat(client.queries).containsExactly("first", "second"));
    }
}

package anet.ctl.query;

import static anet.ctl.testing.TestMesh.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Queries in a mesh with a cycle. */
class FloodTest extends InMesh {
    @Test
    void fiveNodesInARing() {
        List<TestNode> ring = mesh.line("a", "b", "c", "d", "e");
        TestNode a = ring.get(0);
        TestNode c = ring.get(2);
        a.ok("peers add " + ring.get(4).address());
        List<RunningCommand> listeners =
                ring.stream().map(node -> node.listening(1, "query listen")).toList();
        a.ok("query send twice\nquery send twice\nquery send --ttl 1 near\nquery send last");
        eventually(
                () -> assertThat(listeners).allMatch(listener -> listener.out().endsWith("last\n")));

        RunningCommand far = c.listening(2, "query listen -s 2 --count 200000");
        String numbers = mesh.shell("seq 200000");
        a.run("query send -s 2 --lines", numbers).ok();
        assertThat(far.finish().ok()).isEqualTo(numbers);
        String near = "twice\ntwice\nnear\nlast\n";
        assertThat(listeners)
                .extracting(RunningCommand::out)
                .containsExactly(near, near, "twice\ntwice\nlast\n", "twice\ntwice\nlast\n", near);
    }
}

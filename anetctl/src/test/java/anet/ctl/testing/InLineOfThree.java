package anet.ctl.testing;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Gives a class's tests one line of nodes, a - b - c. Each test keeps to a service or to keys of its own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class InLineOfThree {
    protected TestMesh mesh;
    protected TestNode a;
    protected TestNode b;
    protected TestNode c;

    @BeforeAll
    final void open(@TempDir Path folder) {
        mesh = new TestMesh(folder);
        a = mesh.node("a");
        b = mesh.node("b", a.invite());
        c = mesh.node("c", b.invite());
    }

    @AfterAll
    final void close() {
        mesh.close();
    }
}

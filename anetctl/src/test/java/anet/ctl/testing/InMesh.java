package anet.ctl.testing;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Gives each test a mesh of its own, which has no nodes yet. */
@Execution(ExecutionMode.CONCURRENT)
public abstract class InMesh {
    protected TestMesh mesh;

    @BeforeEach
    final void open(@TempDir Path folder) {
        mesh = new TestMesh(folder);
    }

    @AfterEach
    final void close() {
        mesh.close();
    }
}

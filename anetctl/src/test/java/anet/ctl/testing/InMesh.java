package anet.ctl.testing;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a mesh of its own, which has no nodes yet. */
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

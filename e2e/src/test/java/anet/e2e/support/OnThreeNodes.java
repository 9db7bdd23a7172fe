package anet.e2e.support;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Gives a class's tests one line of embedded nodes, a - b - c. Each test keeps to a service or to keys of its own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class OnThreeNodes {
    protected Sandbox sh;

    @BeforeAll
    final void open(@TempDir Path temporary) throws IOException {
        sh = new Sandbox(temporary);
        sh.embedded.line("a", "b", "c");
    }

    @AfterAll
    final void close() throws IOException {
        sh.close();
    }
}

package anet.e2e;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a sandbox of its own. */
abstract class InSandbox {
    Sandbox sh;

    @BeforeEach
    final void open(@TempDir Path temporary) throws IOException {
        sh = new Sandbox(temporary);
    }

    @AfterEach
    final void close() throws IOException {
        sh.close();
    }
}

package anet.e2e.support;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Gives each test a sandbox of its own, so the tests of one class can run side by side. */
@Execution(ExecutionMode.CONCURRENT)
public abstract class InSandbox {
    protected Sandbox sh;

    @BeforeEach
    final void open(@TempDir Path temporary) throws IOException {
        sh = new Sandbox(temporary);
    }

    @AfterEach
    final void close() throws IOException {
        sh.close();
    }
}

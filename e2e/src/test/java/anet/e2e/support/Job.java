package anet.e2e.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.Result;
import anet.ctl.testing.TestMesh;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A running shell command. Its stdin stays open and empty, so a command that wrongly reads it hangs. */
public final class Job {
    public final Process process;
    private final String command;
    private final Path out;
    private final Path err;

    Job(ProcessBuilder builder, String command, Path scratch) throws IOException {
        this.command = command;
        this.out = Files.createTempFile(scratch, "out", "");
        this.err = Files.createTempFile(scratch, "err", "");
        this.process = builder.command("bash", "-o", "pipefail", "-ec", command)
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
    }

    public String out() {
        return read(out);
    }

    public String err() {
        return read(err);
    }

    public Result finish() {
        return finish(TestMesh.TIMEOUT);
    }

    public Result finish(Duration limit) {
        process.onExit()
                .completeOnTimeout(process, limit.toSeconds(), TimeUnit.SECONDS)
                .join();
        assertThat(process.isAlive())
                .as("still running: %s%n%s", command, err())
                .isFalse();
        return new Result(command, process.exitValue(), out(), err());
    }

    public void kill() {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
    }

    static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public boolean isRunning() {
        return process.isAlive();
    }
}

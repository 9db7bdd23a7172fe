package anet.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.SafeText;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * The shell command of an {@code exec} link, running as a child process. Its stdout and stdin are the link's streams,
 * and the last line of its stderr explains a failure.
 */
final class ChildProcess implements StreamChannel.Ends {
    private static final int MAX_STDERR_TAIL_CHARS = 256;

    private final Process process;
    private final InputStream input;
    private final CountDownLatch stderrEnded = new CountDownLatch(1);
    private volatile String stderrTail = "";

    ChildProcess(String command, Path folder) throws IOException {
        process = new ProcessBuilder("/bin/sh", "-c", command)
                .directory(folder.toFile())
                .start();
        input = new BufferedInputStream(process.getInputStream());
        StreamChannel.inBackground(this::readStderr);
    }

    private void readStderr() {
        byte[] buffer = new byte[8 << 10];
        try (InputStream errors = process.getErrorStream()) {
            for (int count = errors.read(buffer); count >= 0; count = errors.read(buffer)) {
                String all = stderrTail + new String(buffer, 0, count, UTF_8);
                stderrTail = all.substring(Math.max(0, all.length() - MAX_STDERR_TAIL_CHARS));
            }
        } catch (IOException ended) {
            // The stream is closed, so there is nothing more to read.
        }
        stderrEnded.countDown();
    }

    /** Blocks until the command has output or has ended, and returns whether it has output. */
    boolean awaitOutput() {
        try {
            input.mark(1);
            boolean any = input.read() >= 0;
            input.reset();
            return any;
        } catch (IOException ended) {
            return false;
        }
    }

    @Override
    public InputStream input() {
        return input;
    }

    @Override
    public OutputStream output() {
        return process.getOutputStream();
    }

    @Override
    public String reason() {
        try {
            if (!stderrEnded.await(1, TimeUnit.SECONDS)
                    || !process.waitFor(1, TimeUnit.SECONDS)
                    || process.exitValue() == 0) {
                return "";
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return "";
        }
        String last = stderrTail.strip().lines().reduce("", (earlier, later) -> later);
        return "the command exited " + process.exitValue() + (last.isEmpty() ? "" : ": " + SafeText.line(last));
    }

    /** Asks the command and its descendants to end, and kills them five seconds later. Returns at once. */
    void terminate() {
        List<ProcessHandle> all = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
        all.forEach(ProcessHandle::destroy);
        CompletableFuture.delayedExecutor(5, TimeUnit.SECONDS)
                .execute(() -> all.forEach(ProcessHandle::destroyForcibly));
    }

    @Override
    public void release() {
        terminate();
        process.destroy();
    }
}

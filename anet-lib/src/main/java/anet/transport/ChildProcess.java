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

/** A running command, as the two ends of a link. */
final class ChildProcess implements StreamChannel.Ends {
    private static final int MAX_COMPLAINT_BYTES = 256;

    private final Process process;
    private final InputStream input;
    private final CountDownLatch heardAll = new CountDownLatch(1);
    private volatile String complaint = "";

    ChildProcess(String command, Path folder) throws IOException {
        process = new ProcessBuilder("/bin/sh", "-c", command)
                .directory(folder.toFile())
                .start();
        input = new BufferedInputStream(process.getInputStream());
        StreamChannel.inBackground(this::hearComplaints);
    }

    private void hearComplaints() {
        byte[] buffer = new byte[8 << 10];
        try (InputStream errors = process.getErrorStream()) {
            for (int count = errors.read(buffer); count >= 0; count = errors.read(buffer)) {
                String all = complaint + new String(buffer, 0, count, UTF_8);
                complaint = all.substring(Math.max(0, all.length() - MAX_COMPLAINT_BYTES));
            }
        } catch (IOException ended) {
            // It has said all that it will.
        }
        heardAll.countDown();
    }

    /** Blocks until the command has output or has ended, and returns whether it has output. */
    boolean speaks() {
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
            if (!heardAll.await(1, TimeUnit.SECONDS)
                    || !process.waitFor(1, TimeUnit.SECONDS)
                    || process.exitValue() == 0) {
                return "";
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return "";
        }
        String last = complaint.strip().lines().reduce("", (earlier, later) -> later);
        return "the command exited " + process.exitValue() + (last.isEmpty() ? "" : ": " + SafeText.line(last));
    }

    /** Sends the signals, and returns at once. */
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

package anet.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import java.io.File;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One run of a job on a worker. It prints to files, so that a slow submitter holds up neither the job nor its slot. */
final class Task {
    /** What a shell exits with for a command that it cannot run. */
    private static final int CANNOT_RUN = 126;

    final Message.Start start;

    /** Completes when none of its processes is left to end. */
    final CompletableFuture<Void> over = new CompletableFuture<>();

    private final Visit visit;
    private final Path folder;
    private final CompletableFuture<Message.Ending> ending = new CompletableFuture<>();
    private boolean begun;
    private long startNanos;

    Task(Visit visit, Message.Start start, Path folder) {
        this.visit = visit;
        this.start = start;
        this.folder = folder;
    }

    synchronized boolean isRunning() {
        return begun && !ending.isDone();
    }

    synchronized long millis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
    }

    synchronized void stop(Message.Ending why, boolean onlyIfWaiting) {
        if ((!begun || !onlyIfWaiting) && ending.complete(why) && !begun) {
            visit.link.send(new Message.Ended(start.run(), why, 0, 0));
            finish();
        }
    }

    private synchronized boolean begin() {
        if (visit.isEnded()) {
            stop(Message.Ending.STOPPED, true);
        }
        begun = !ending.isDone();
        startNanos = System.nanoTime();
        return begun;
    }

    /** Takes a slot's thread for as long as the job runs. */
    void run() {
        if (!begin()) {
            return;
        }
        visit.worker.log("job " + start.job() + " of " + visit.key + ": " + start.command());
        visit.link.send(new Message.Started(start.run()));
        try {
            execute();
        } catch (IOException e) {
            visit.link.send(new Message.Printed(
                    start.run(),
                    true,
                    ("anetctl: the worker cannot run the job: " + AnetException.describe(e) + "\n").getBytes(UTF_8)));
            visit.link.send(new Message.Ended(start.run(), Message.Ending.EXITED, CANNOT_RUN, millis()));
        } finally {
            finish();
        }
    }

    private void finish() {
        visit.tasks.remove(start.run(), this);
        over.complete(null);
    }

    private void execute() throws IOException {
        ProcessBuilder builder = visit.worker
                .shell
                .apply(start.command())
                .directory(folder.toFile())
                .redirectInput(new File("/dev/null"));
        builder.environment().putAll(Map.of("ANET_JOB", Integer.toString(start.job()), "ANET_PEER", visit.key));
        Path stdout = Spool.newFile();
        Path stderr = Spool.newFile();
        Process process;
        FileChannel printed;
        FileChannel errors;
        try {
            printed = FileChannel.open(stdout);
            errors = FileChannel.open(stderr);
            process = ProcessGroup.start(builder.redirectOutput(stdout.toFile()).redirectError(stderr.toFile()));
        } finally {
            Files.delete(stdout);
            Files.delete(stderr);
        }
        Message.Ended ended = await(process);
        visit.link.later(() -> {
            try (printed;
                    errors) {
                if (ended.ending() != Message.Ending.STOPPED) {
                    visit.link.write(
                            Channels.newInputStream(printed),
                            printed.size(),
                            bytes -> new Message.Printed(start.run(), false, bytes));
                    visit.link.write(
                            Channels.newInputStream(errors),
                            errors.size(),
                            bytes -> new Message.Printed(start.run(), true, bytes));
                }
                visit.link.write(ended);
            }
        });
    }

    private Message.Ended await(Process process) {
        CompletableFuture<Integer> exit = ProcessGroup.onExit(process);
        exit.thenRun(() -> ending.complete(Message.Ending.EXITED));
        if (start.timeoutMillis() > 0) {
            ending.completeOnTimeout(Message.Ending.TIMED_OUT, start.timeoutMillis(), TimeUnit.MILLISECONDS);
        }
        if (ending.join() != Message.Ending.EXITED) {
            visit.worker.log("ending job " + start.job() + " of " + visit.key);
            ProcessGroup.kill(process);
        }
        return new Message.Ended(start.run(), ending.join(), exit.join(), millis());
    }
}

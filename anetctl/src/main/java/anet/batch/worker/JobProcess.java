package anet.batch.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.file.Spool;
import anet.batch.protocol.BatchMessage;
import anet.batch.protocol.JobOutput;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Runs one attempt at a batch job on a worker, as a shell process, and reports the result to the submitter. The output
 * is spooled, so that a slow submitter holds up neither the job nor its slot.
 */
final class JobProcess {
    /** What a shell exits with for a command that it cannot run. */
    private static final int CANNOT_RUN = 126;

    private static final long LONGEST_POLL_MILLIS = 50;

    final BatchMessage.Start start;

    /** Completes once the job has ended and any killing of its processes is done. */
    final CompletableFuture<Void> finished = new CompletableFuture<>();

    private final SubmitterSession session;
    private final Path folder;
    private final CompletableFuture<BatchMessage.Ending> ending = new CompletableFuture<>();
    private boolean begun;
    private long startNanos;

    JobProcess(SubmitterSession session, BatchMessage.Start start, Path folder) {
        this.session = session;
        this.start = start;
        this.folder = folder;
    }

    synchronized boolean isRunning() {
        return begun && !ending.isDone();
    }

    synchronized long millis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
    }

    synchronized void stop(BatchMessage.Ending why, boolean onlyIfWaiting) {
        if ((!begun || !onlyIfWaiting) && ending.complete(why) && !begun) {
            session.channel.send(new BatchMessage.Ended(start.attemptId(), why, 0, 0));
            finish();
        }
    }

    private synchronized boolean begin() {
        if (session.isEnded() || session.worker.isStopping()) {
            stop(BatchMessage.Ending.STOPPED, true);
        }
        begun = !ending.isDone();
        startNanos = System.nanoTime();
        return begun;
    }

    /** Runs the job, and occupies a slot's thread until the job ends. */
    void run() {
        if (!begin()) {
            return;
        }
        session.worker.log("job " + start.job() + " of " + session.key + ": " + start.command());
        session.channel.send(new BatchMessage.Started(start.attemptId()));
        try {
            execute();
        } catch (IOException e) {
            session.channel.send(new BatchMessage.Printed(
                    start.attemptId(),
                    true,
                    ("anetctl: the worker cannot run the job: " + AnetException.describe(e) + "\n").getBytes(UTF_8)));
            session.channel.send(
                    new BatchMessage.Ended(start.attemptId(), BatchMessage.Ending.EXITED, CANNOT_RUN, millis()));
        } finally {
            finish();
        }
    }

    private void finish() {
        session.jobs.remove(start.attemptId(), this);
        finished.complete(null);
    }

    private void execute() throws IOException {
        ProcessBuilder builder = session.worker
                .shell
                .apply(start.command())
                .directory(folder.toFile())
                .redirectInput(new File("/dev/null"))
                .redirectError(ProcessBuilder.Redirect.PIPE);
        builder.environment().putAll(Map.of("ANET_JOB", Integer.toString(start.job()), "ANET_PEER", session.key));
        Process process = ProcessGroup.start(builder);
        JobOutput output = new JobOutput();
        try {
            follow(process, output);
        } catch (IOException e) {
            ProcessGroup.kill(process);
            output.discard();
            throw e;
        }
        BatchMessage.Ended ended = new BatchMessage.Ended(
                start.attemptId(), ending.join(), process.isAlive() ? CANNOT_RUN : process.exitValue(), millis());
        session.channel.enqueue(() -> {
            try {
                if (ended.ending() != BatchMessage.Ending.STOPPED) {
                    session.channel.write(
                            output.stdout(), bytes -> new BatchMessage.Printed(start.attemptId(), false, bytes));
                    session.channel.write(
                            output.stderr(), bytes -> new BatchMessage.Printed(start.attemptId(), true, bytes));
                }
                session.channel.write(ended);
            } finally {
                output.discard();
            }
        });
    }

    /**
     * Collects the job's output until the job ends. The pipes are polled, because a blocking read would wait for every
     * child process that the job has left behind.
     */
    private void follow(Process process, JobOutput output) throws IOException {
        for (long pauseMillis = 0; !ending.isDone(); ) {
            if (ProcessGroup.awaitExit(process, pauseMillis)) {
                ending.complete(BatchMessage.Ending.EXITED);
            } else if (start.timeoutMillis() > 0 && millis() >= start.timeoutMillis()) {
                ending.complete(BatchMessage.Ending.TIMED_OUT);
            } else {
                pauseMillis = collect(process, output) ? 0 : Math.min(LONGEST_POLL_MILLIS, 2 * pauseMillis + 1);
            }
        }
        if (ending.join() != BatchMessage.Ending.EXITED) {
            session.worker.log("ending job " + start.job() + " of " + session.key);
            ProcessGroup.kill(process);
        }
        collect(process, output);
        output.finished();
    }

    /** Moves the available output from the pipes to the spools. Returns whether there was any. */
    private static boolean collect(Process process, JobOutput output) throws IOException {
        return collect(process.getInputStream(), output.stdout()) + collect(process.getErrorStream(), output.stderr())
                > 0;
    }

    private static int collect(InputStream pipe, Spool spool) throws IOException {
        byte[] bytes = pipe.readNBytes(pipe.available());
        spool.write(bytes);
        return bytes.length;
    }
}

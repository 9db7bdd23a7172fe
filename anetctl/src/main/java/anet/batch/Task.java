package anet.batch;

import anet.base.Spool;
import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One run of a job on a worker. What it prints is spooled, so that a slow submitter holds up neither the job nor its slot. */
final class Task {
    /** What a shell exits with for a command that it cannot run. */
    private static final int CANNOT_RUN = 126;

    private static final long LONGEST_POLL_MILLIS = 50;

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
        if (visit.isEnded() || visit.worker.isStopping()) {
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
                .redirectInput(new File("/dev/null"))
                .redirectError(ProcessBuilder.Redirect.PIPE);
        builder.environment().putAll(Map.of("ANET_JOB", Integer.toString(start.job()), "ANET_PEER", visit.key));
        Process process = ProcessGroup.start(builder);
        Printout printout = new Printout();
        try {
            follow(process, printout);
        } catch (IOException e) {
            ProcessGroup.kill(process);
            printout.discard();
            throw e;
        }
        Message.Ended ended = new Message.Ended(
                start.run(), ending.join(), process.isAlive() ? CANNOT_RUN : process.exitValue(), millis());
        visit.link.later(() -> {
            try {
                if (ended.ending() != Message.Ending.STOPPED) {
                    visit.link.write(printout.stdout(), bytes -> new Message.Printed(start.run(), false, bytes));
                    visit.link.write(printout.stderr(), bytes -> new Message.Printed(start.run(), true, bytes));
                }
                visit.link.write(ended);
            } finally {
                printout.discard();
            }
        });
    }

    /** The pipes are polled: a read that blocked would wait for every child that the job has left behind. */
    private void follow(Process process, Printout printout) throws IOException {
        for (long pauseMillis = 0; !ending.isDone(); ) {
            if (ProcessGroup.ends(process, pauseMillis)) {
                ending.complete(Message.Ending.EXITED);
            } else if (start.timeoutMillis() > 0 && millis() >= start.timeoutMillis()) {
                ending.complete(Message.Ending.TIMED_OUT);
            } else {
                pauseMillis = collect(process, printout) ? 0 : Math.min(LONGEST_POLL_MILLIS, 2 * pauseMillis + 1);
            }
        }
        if (ending.join() != Message.Ending.EXITED) {
            visit.worker.log("ending job " + start.job() + " of " + visit.key);
            ProcessGroup.kill(process);
        }
        collect(process, printout);
        printout.finished();
    }

    /** Returns whether there was anything. */
    private static boolean collect(Process process, Printout printout) throws IOException {
        return collect(process.getInputStream(), printout.stdout())
                        + collect(process.getErrorStream(), printout.stderr())
                > 0;
    }

    private static int collect(InputStream pipe, Spool spool) throws IOException {
        byte[] bytes = pipe.readNBytes(pipe.available());
        spool.write(bytes);
        return bytes.length;
    }
}

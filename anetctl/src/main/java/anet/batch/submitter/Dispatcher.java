package anet.batch.submitter;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.batch.protocol.BatchMessage;
import anet.batch.protocol.DaemonThreads;
import anet.batch.protocol.JobOutput;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * Runs a batch on the submitter's side. It connects to the workers, tracks whether they are alive, and retries failed
 * jobs until each job has one result. Other threads post their events to the thread that calls {@link #run}.
 */
public final class Dispatcher {
    private static final long TICK_NANOS = 1_000_000_000;

    @FunctionalInterface
    interface Step {
        void run() throws IOException;
    }

    final BatchSettings settings;
    private final ResultWriter results;
    private final List<RemoteWorker> remotes;
    private final Scheduler scheduler;
    private final BlockingQueue<Step> steps = new LinkedBlockingQueue<>();
    private final Set<String> warned = new HashSet<>();
    private int ticksWithoutWorker;
    private volatile boolean over;

    public Dispatcher(BatchSettings settings, ResultWriter results) {
        this.settings = settings;
        this.results = results;
        this.remotes = settings.workers().stream().map(RemoteWorker::new).toList();
        this.scheduler = new Scheduler(settings, results, remotes);
    }

    /** Runs the batch to its end. The caller then closes its client, which ends any job still running on a worker. */
    public void run() throws IOException {
        if (results.left() > 0) {
            remotes.forEach(remote -> DaemonThreads.start(new WorkerConnection(this, remote)::run));
        }
        try {
            for (long tickedNanos = System.nanoTime(); results.left() > 0; scheduler.assignJobs()) {
                for (Step step = steps.poll(TICK_NANOS / 4, TimeUnit.NANOSECONDS); step != null; step = steps.poll()) {
                    step.run();
                }
                // Time is counted in ticks, so that a pause of this process is not mistaken for silence of the workers.
                if (System.nanoTime() - tickedNanos >= TICK_NANOS && results.left() > 0) {
                    tickedNanos = System.nanoTime();
                    tick();
                }
            }
        } catch (IOException e) {
            results.conclude();
            throw e;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failure.FAILED.because("interrupted");
        } finally {
            over = true;
        }
        remotes.stream()
                .filter(remote -> remote.refusal != null)
                .forEach(remote -> warnOnce(requireNonNull(remote.refusal).getMessage()));
    }

    /** Prints a warning. May be called from any thread. */
    public void notice(String text) {
        post(() -> results.warn(text));
    }

    void post(Step step) {
        steps.add(step);
    }

    boolean isOver() {
        return over;
    }

    private void tick() throws IOException {
        results.tick();
        for (RemoteWorker remote : remotes) {
            remote.silentTicks = remote.heard.getAndSet(false) || remote.channel == null ? 0 : remote.silentTicks + 1;
            if (remote.silentTicks == RemoteWorker.SILENT_TICKS) {
                results.warn("worker " + remote.address + " is silent, and gets no more jobs");
                remote.attempts.values().stream()
                        .filter(attempt -> !attempt.started)
                        .forEach(JobAttempt::recall);
                for (JobAttempt attempt : remote.attempts.values()) {
                    retryOrFinish(attempt.job);
                }
            } else if (remote.silentTicks == RemoteWorker.LOST_TICKS) {
                requireNonNull(remote.channel).close();
            }
            if (remote.refusal != null && remotes.stream().anyMatch(RemoteWorker::isUsable)) {
                warnOnce(remote.refusal.getMessage());
            }
        }
        ticksWithoutWorker = remotes.stream()
                        .anyMatch(remote -> remote.channel != null && remote.silentTicks < RemoteWorker.SILENT_TICKS)
                ? 0
                : ticksWithoutWorker + 1;
        if (ticksWithoutWorker >= settings.workerTimeout().toSeconds() && ticksWithoutWorker > 0) {
            throw noWorkerError();
        }
    }

    private AnetException noWorkerError() {
        String time = Units.formatDuration(settings.workerTimeout());
        if (remotes.stream().anyMatch(remote -> remote.everWelcomed)) {
            return Failure.FAILED.because(
                    "no worker for " + time + "; jobs left: " + results.unwritten(),
                    results.log.isKept()
                            ? "go on with --resume"
                            : "with --joblog and --resume, a batch can go on later");
        }
        return remotes.stream()
                .map(remote -> remote.refusal)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(Failure.NOT_FOUND.because(
                        "no worker was found within " + time,
                        "'anetctl batch work' must run there, on the same service"));
    }

    /** Prints each distinct warning once, since an unusable worker gives the same error each time it is dialled. */
    private void warnOnce(String message) {
        if (warned.add(message)) {
            results.warn(message);
        }
    }

    void ended(RemoteWorker remote, BatchMessage.Ended ended, JobOutput output) throws IOException {
        JobAttempt attempt = remote.attempts.remove(ended.attemptId());
        if (attempt == null || attempt.job.done) {
            output.discard();
            return;
        }
        Job job = attempt.job;
        job.attempts.remove(attempt);
        JobResult result = JobResult.of(job.number, remote.address, ended, output);
        if (result.error().isEmpty() || ended.ending() == BatchMessage.Ending.KILLED) {
            scheduler.recordDuration(ended.millis());
            finish(job, result);
        } else {
            failed(attempt, result);
        }
    }

    void lost(RemoteWorker remote, AnetException reason, boolean permanent) throws IOException {
        String worker = "worker " + remote.address;
        if (permanent) {
            remote.refusal = reason.about(worker);
            if (remotes.stream().allMatch(other -> other.refusal != null)) {
                throw remote.refusal;
            }
        } else if (remote.slots > 0) {
            results.warn("lost " + worker + ": " + reason.getMessage());
        } else if (!remote.everWelcomed || reason.failure() == Failure.REFUSED) {
            warnOnce("still looking for " + worker + ": " + reason.getMessage());
        }
        remote.channel = null;
        remote.slots = 0;
        remote.silentTicks = 0;
        List<JobAttempt> attempts = List.copyOf(remote.attempts.values());
        remote.attempts.clear();
        for (JobAttempt attempt : attempts) {
            attempt.job.attempts.remove(attempt);
            failed(
                    attempt,
                    new JobResult(
                            attempt.job.number,
                            remote.address,
                            JobResult.NO_EXIT_CODE,
                            "lost its worker",
                            System.currentTimeMillis(),
                            attempt.millis(),
                            new JobOutput()));
        }
    }

    /** Records a failed attempt. An attempt that never started uses up none of the job's retries. */
    private void failed(JobAttempt attempt, JobResult result) throws IOException {
        Job job = attempt.job;
        job.avoided.add(attempt.remote);
        if (attempt.started && !job.done) {
            if (job.failure != null) {
                job.failure.output().discard();
            }
            job.failures++;
            job.failure = result;
        }
        retryOrFinish(job);
    }

    private void retryOrFinish(Job job) throws IOException {
        if (job.done || job.hasUsableWorker()) {
            return;
        } else if (job.mayRunAgain(settings.retries())) {
            scheduler.requeue(job);
        } else if (job.attempts.isEmpty()) {
            JobResult last = requireNonNull(job.failure);
            job.failure = null;
            finish(job, last);
        }
    }

    private void finish(Job job, JobResult result) throws IOException {
        job.done = true;
        job.attempts.forEach(other -> other.remote.send(new BatchMessage.Stop(other.id, false)));
        if (job.failure != null) {
            job.failure.output().discard();
        }
        results.add(result);
    }
}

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

/** Follows the workers and their jobs until each job has one result. */
public final class Dispatcher {
    private static final long TICK_NANOS = 1_000_000_000;

    @FunctionalInterface
    interface Step {
        void run() throws IOException;
    }

    final BatchSettings plan;
    private final ResultWriter report;
    private final List<RemoteWorker> remotes;
    private final Scheduler scheduler;
    private final BlockingQueue<Step> steps = new LinkedBlockingQueue<>();
    private final Set<String> told = new HashSet<>();
    private int ticksWithoutWorker;
    private volatile boolean over;

    public Dispatcher(BatchSettings plan, ResultWriter report) {
        this.plan = plan;
        this.report = report;
        this.remotes = plan.workers().stream().map(RemoteWorker::new).toList();
        this.scheduler = new Scheduler(plan, report, remotes);
    }

    /** The caller then closes its client, which ends whatever still runs on the workers. */
    public void run() throws IOException {
        if (report.left() > 0) {
            remotes.forEach(remote -> DaemonThreads.start(new WorkerConnection(this, remote)::run));
        }
        try {
            for (long tickedNanos = System.nanoTime(); report.left() > 0; scheduler.handOut()) {
                for (Step step = steps.poll(TICK_NANOS / 4, TimeUnit.NANOSECONDS); step != null; step = steps.poll()) {
                    step.run();
                }
                // Time is counted in ticks, so that a pause of this process's own is not the workers' silence.
                if (System.nanoTime() - tickedNanos >= TICK_NANOS && report.left() > 0) {
                    tickedNanos = System.nanoTime();
                    tick();
                }
            }
        } catch (IOException e) {
            report.conclude();
            throw e;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failure.FAILED.because("interrupted");
        } finally {
            over = true;
        }
        remotes.stream()
                .filter(remote -> remote.refusal != null)
                .forEach(remote -> tell(requireNonNull(remote.refusal).getMessage()));
    }

    /** For any thread. */
    public void notice(String text) {
        post(() -> report.warn(text));
    }

    void post(Step step) {
        steps.add(step);
    }

    boolean isOver() {
        return over;
    }

    private void tick() throws IOException {
        report.tick();
        for (RemoteWorker remote : remotes) {
            remote.silentTicks = remote.heard.getAndSet(false) || remote.link == null ? 0 : remote.silentTicks + 1;
            if (remote.silentTicks == RemoteWorker.SILENT_TICKS) {
                report.warn("worker " + remote.address + " is silent, and gets no more jobs");
                remote.runs.values().stream().filter(run -> !run.started).forEach(JobAttempt::recall);
                for (JobAttempt run : remote.runs.values()) {
                    reconsider(run.job);
                }
            } else if (remote.silentTicks == RemoteWorker.LOST_TICKS) {
                requireNonNull(remote.link).close();
            }
            if (remote.refusal != null && remotes.stream().anyMatch(RemoteWorker::isUsable)) {
                tell(remote.refusal.getMessage());
            }
        }
        ticksWithoutWorker = remotes.stream()
                        .anyMatch(remote -> remote.link != null && remote.silentTicks < RemoteWorker.SILENT_TICKS)
                ? 0
                : ticksWithoutWorker + 1;
        if (ticksWithoutWorker >= plan.patience().toSeconds() && ticksWithoutWorker > 0) {
            throw abandoned();
        }
    }

    private AnetException abandoned() {
        String time = Units.formatDuration(plan.patience());
        if (remotes.stream().anyMatch(remote -> remote.everWelcomed)) {
            return Failure.FAILED.because(
                    "no worker for " + time + "; jobs left: " + report.unwritten(),
                    report.log.isKept()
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

    /** What a worker that cannot be used says at each dial is told once. */
    private void tell(String message) {
        if (told.add(message)) {
            report.warn(message);
        }
    }

    void ended(RemoteWorker remote, BatchMessage.Ended ended, JobOutput output) throws IOException {
        JobAttempt run = remote.runs.remove(ended.run());
        if (run == null || run.job.done) {
            output.discard();
            return;
        }
        Job job = run.job;
        job.runs.remove(run);
        JobResult result = JobResult.of(job.number, remote.address, ended, output);
        if (result.error().isEmpty() || ended.ending() == BatchMessage.Ending.KILLED) {
            scheduler.took(ended.millis());
            finish(job, result);
        } else {
            failed(run, result);
        }
    }

    void lost(RemoteWorker remote, AnetException reason, boolean forGood) throws IOException {
        String worker = "worker " + remote.address;
        if (forGood) {
            remote.refusal = reason.about(worker);
            if (remotes.stream().allMatch(other -> other.refusal != null)) {
                throw remote.refusal;
            }
        } else if (remote.slots > 0) {
            report.warn("lost " + worker + ": " + reason.getMessage());
        } else if (!remote.everWelcomed || reason.failure() == Failure.REFUSED) {
            tell("still looking for " + worker + ": " + reason.getMessage());
        }
        remote.link = null;
        remote.slots = 0;
        remote.silentTicks = 0;
        List<JobAttempt> runs = List.copyOf(remote.runs.values());
        remote.runs.clear();
        for (JobAttempt run : runs) {
            run.job.runs.remove(run);
            failed(
                    run,
                    new JobResult(
                            run.job.number,
                            remote.address,
                            JobResult.NO_EXIT_CODE,
                            "lost its worker",
                            System.currentTimeMillis(),
                            run.millis(),
                            new JobOutput()));
        }
    }

    /** A run that never began uses up none of the job's retries. */
    private void failed(JobAttempt run, JobResult result) throws IOException {
        Job job = run.job;
        job.avoided.add(run.remote);
        if (run.started && !job.done) {
            if (job.failure != null) {
                job.failure.output().discard();
            }
            job.failures++;
            job.failure = result;
        }
        reconsider(job);
    }

    private void reconsider(Job job) throws IOException {
        if (job.done || job.isInHand()) {
            return;
        } else if (job.mayRunAgain(plan.retries())) {
            scheduler.again(job);
        } else if (job.runs.isEmpty()) {
            JobResult last = requireNonNull(job.failure);
            job.failure = null;
            finish(job, last);
        }
    }

    private void finish(Job job, JobResult result) throws IOException {
        job.done = true;
        job.runs.forEach(other -> other.remote.send(new BatchMessage.Stop(other.id, false)));
        if (job.failure != null) {
            job.failure.output().discard();
        }
        report.add(result);
    }
}

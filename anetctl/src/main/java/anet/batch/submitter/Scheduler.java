package anet.batch.submitter;

import anet.batch.protocol.BatchMessage;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides which job goes to which worker. */
final class Scheduler {
    /** Jobs that wait at the worker for each of its slots, so that none idles for a round trip: when jobs are quick, and else. */
    private static final int AHEAD_OF_QUICK = 24;

    private static final int AHEAD_OF_SLOW = 1;
    private static final long QUICK_MILLIS = 100;

    /** With this many waiting to run again, no new job is begun. */
    private static final int MAX_AGAIN = 1000;

    /** For how long a job that has failed waits for a worker that has not answered yet. */
    private static final long GATHERING_NANOS = 5_000_000_000L;

    /** No run is taken for stuck, or for a straggler, sooner. */
    private static final long PATIENCE_MILLIS = 1000;

    private final BatchSettings plan;
    private final ResultWriter report;
    private final List<RemoteWorker> remotes;
    private final Set<Job> again = new LinkedHashSet<>();
    private final long startNanos = System.nanoTime();
    private int nextJob;
    private long lastRun;

    /** Of the jobs that finished lately; below 0 before the first. */
    private double usualMillis = -1;

    Scheduler(BatchSettings plan, ResultWriter report, List<RemoteWorker> remotes) {
        this.plan = plan;
        this.report = report;
        this.remotes = remotes;
    }

    void again(Job job) {
        again.add(job);
    }

    void took(long millis) {
        usualMillis = usualMillis < 0 ? millis : usualMillis + (millis - usualMillis) / 8;
    }

    void handOut() {
        again.removeIf(job -> job.done || job.isInHand());
        fill(0);
        fill(usualMillis < 0 ? 0 : usualMillis < QUICK_MILLIS ? AHEAD_OF_QUICK : AHEAD_OF_SLOW);
        List<RemoteWorker> idle =
                remotes.stream().filter(remote -> remote.freeSlots() > 0).toList();
        if (!idle.isEmpty() && !recallFor(idle) && plan.speculate() && nextJob == report.commands.size()) {
            repeatStragglers(idle);
        }
    }

    /** One job to each worker in turn. */
    private void fill(int ahead) {
        for (boolean moved = true; moved; ) {
            moved = false;
            for (RemoteWorker remote : remotes) {
                Job job = remote.isUsable() && remote.runs.size() < remote.slots * (1 + ahead) ? nextFor(remote) : null;
                if (job != null) {
                    start(job, remote);
                    moved = true;
                }
            }
        }
    }

    private @Nullable Job nextFor(RemoteWorker remote) {
        for (Job job : again) {
            if (suits(job, remote)) {
                again.remove(job);
                return job;
            }
        }
        while (report.log.earlier.containsKey(nextJob)) {
            nextJob++;
        }
        return nextJob < report.commands.size() && again.size() < MAX_AGAIN ? new Job(nextJob++) : null;
    }

    /** A job goes back where it failed only if it can go nowhere else. */
    private boolean suits(Job job, RemoteWorker remote) {
        boolean gathering = System.nanoTime() - startNanos < GATHERING_NANOS;
        return !job.avoided.contains(remote)
                || remotes.stream()
                        .noneMatch(other -> !job.avoided.contains(other)
                                && (other.isUsable() || (gathering && other.refusal == null)));
    }

    private void start(Job job, RemoteWorker remote) {
        JobAttempt run = new JobAttempt(++lastRun, job, remote);
        job.runs.add(run);
        remote.runs.put(run.id, run);
        remote.send(new BatchMessage.Start(
                run.id,
                job.number,
                report.commands.get(job.number),
                plan.jobTimeout().toMillis()));
    }

    private Stream<JobAttempt> runs() {
        return remotes.stream()
                .filter(RemoteWorker::isUsable)
                .flatMap(remote -> remote.runs.values().stream())
                .filter(run -> !run.job.done);
    }

    /** Takes back jobs that wait at one worker while another has a free slot. Returns whether any is on its way back. */
    private boolean recallFor(List<RemoteWorker> idle) {
        long recalled = runs().filter(run -> run.recalled && !run.started).count();
        List<JobAttempt> stuck = runs().filter(run -> !run.started
                        && !run.recalled
                        && (run.remote.runs.size() > run.remote.slots || run.millis() > PATIENCE_MILLIS))
                .filter(run ->
                        idle.stream().anyMatch(remote -> remote != run.remote && !run.job.avoided.contains(remote)))
                .sorted(Comparator.comparingLong(run -> -run.id))
                .limit(Math.max(
                        0, idle.stream().mapToInt(RemoteWorker::freeSlots).sum() - recalled))
                .toList();
        stuck.forEach(JobAttempt::recall);
        return recalled + stuck.size() > 0;
    }

    /** The one that has run longest goes first, to another worker if one is idle. None runs more than twice at a time. */
    private void repeatStragglers(List<RemoteWorker> idle) {
        List<JobAttempt> stragglers = runs().filter(run -> run.started
                        && run.job.runs.size() == 1
                        && run.job.failures <= plan.retries()
                        && run.millis() > Math.max(PATIENCE_MILLIS, 1.5 * usualMillis))
                .sorted(Comparator.comparingLong(run -> run.id))
                .toList();
        for (JobAttempt run : stragglers) {
            idle.stream()
                    .filter(remote -> remote.freeSlots() > 0 && suits(run.job, remote))
                    .min(Comparator.comparing(remote -> remote == run.remote))
                    .ifPresent(remote -> start(run.job, remote));
        }
    }
}

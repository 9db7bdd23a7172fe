package anet.batch.submitter;

import anet.batch.protocol.BatchMessage;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which batch job goes to which worker. It keeps a few jobs queued at each worker, moves queued jobs to idle
 * workers and, with {@code --speculate}, repeats slow jobs.
 */
final class Scheduler {
    /**
     * How many jobs are queued at a worker for each of its slots, so that no slot idles for a round trip. This number
     * is for quick jobs, and {@link #PREFETCH_SLOW} for all others.
     */
    private static final int PREFETCH_QUICK = 24;

    private static final int PREFETCH_SLOW = 1;
    private static final long QUICK_MILLIS = 100;

    /** While this many jobs wait for a retry, no new job is started. */
    private static final int MAX_RETRY_QUEUE = 1000;

    /** For this long after the batch starts, a failed job waits for a worker that has not answered yet. */
    private static final long STARTUP_NANOS = 5_000_000_000L;

    /** No attempt counts as stuck, or as a straggler, before this much time has passed. */
    private static final long MIN_STALL_MILLIS = 1000;

    private final BatchSettings settings;
    private final ResultWriter results;
    private final List<RemoteWorker> remotes;
    private final Set<Job> retryQueue = new LinkedHashSet<>();
    private final long startNanos = System.nanoTime();
    private int nextJob;
    private long lastAttemptId;

    /** The moving average of the durations of finished jobs; negative until the first job finishes. */
    private double averageMillis = -1;

    Scheduler(BatchSettings settings, ResultWriter results, List<RemoteWorker> remotes) {
        this.settings = settings;
        this.results = results;
        this.remotes = remotes;
    }

    void requeue(Job job) {
        retryQueue.add(job);
    }

    void recordDuration(long millis) {
        averageMillis = averageMillis < 0 ? millis : averageMillis + (millis - averageMillis) / 8;
    }

    void assignJobs() {
        retryQueue.removeIf(job -> job.done || job.hasUsableWorker());
        fill(0);
        fill(averageMillis < 0 ? 0 : averageMillis < QUICK_MILLIS ? PREFETCH_QUICK : PREFETCH_SLOW);
        List<RemoteWorker> idle =
                remotes.stream().filter(remote -> remote.freeSlots() > 0).toList();
        if (!idle.isEmpty() && !recallFor(idle) && settings.speculate() && nextJob == results.commands.size()) {
            repeatStragglers(idle);
        }
    }

    /** Assigns jobs round-robin, until each usable worker has {@code 1 + prefetch} for each slot or no job is left. */
    private void fill(int prefetch) {
        for (boolean moved = true; moved; ) {
            moved = false;
            for (RemoteWorker remote : remotes) {
                Job job = remote.isUsable() && remote.attempts.size() < remote.slots * (1 + prefetch)
                        ? nextFor(remote)
                        : null;
                if (job != null) {
                    start(job, remote);
                    moved = true;
                }
            }
        }
    }

    private @Nullable Job nextFor(RemoteWorker remote) {
        for (Job job : retryQueue) {
            if (suits(job, remote)) {
                retryQueue.remove(job);
                return job;
            }
        }
        while (results.log.alreadyDone.containsKey(nextJob)) {
            nextJob++;
        }
        return nextJob < results.commands.size() && retryQueue.size() < MAX_RETRY_QUEUE ? new Job(nextJob++) : null;
    }

    /** Whether the job may go to the worker. A job returns to a worker where it failed only if no other can take it. */
    private boolean suits(Job job, RemoteWorker remote) {
        boolean startingUp = System.nanoTime() - startNanos < STARTUP_NANOS;
        return !job.avoided.contains(remote)
                || remotes.stream()
                        .noneMatch(other -> !job.avoided.contains(other)
                                && (other.isUsable() || (startingUp && other.refusal == null)));
    }

    private void start(Job job, RemoteWorker remote) {
        JobAttempt attempt = new JobAttempt(++lastAttemptId, job, remote);
        job.attempts.add(attempt);
        remote.attempts.put(attempt.id, attempt);
        remote.send(new BatchMessage.Start(
                attempt.id,
                job.number,
                results.commands.get(job.number),
                settings.jobTimeout().toMillis()));
    }

    private Stream<JobAttempt> attempts() {
        return remotes.stream()
                .filter(RemoteWorker::isUsable)
                .flatMap(remote -> remote.attempts.values().stream())
                .filter(attempt -> !attempt.job.done);
    }

    /**
     * Recalls jobs that are queued at one worker while another has a free slot. Returns whether any recall is pending.
     */
    private boolean recallFor(List<RemoteWorker> idle) {
        long recalled = attempts()
                .filter(attempt -> attempt.recalled && !attempt.started)
                .count();
        List<JobAttempt> stuck = attempts()
                .filter(attempt -> !attempt.started
                        && !attempt.recalled
                        && (attempt.remote.attempts.size() > attempt.remote.slots
                                || attempt.millis() > MIN_STALL_MILLIS))
                .filter(attempt -> idle.stream()
                        .anyMatch(remote -> remote != attempt.remote && !attempt.job.avoided.contains(remote)))
                .sorted(Comparator.comparingLong(attempt -> -attempt.id))
                .limit(Math.max(
                        0, idle.stream().mapToInt(RemoteWorker::freeSlots).sum() - recalled))
                .toList();
        stuck.forEach(JobAttempt::recall);
        return recalled + stuck.size() > 0;
    }

    /**
     * Starts a second attempt at each slow job, oldest first, on another worker if one is idle. No job has more than
     * two attempts at a time.
     */
    private void repeatStragglers(List<RemoteWorker> idle) {
        List<JobAttempt> stragglers = attempts()
                .filter(attempt -> attempt.started
                        && attempt.job.attempts.size() == 1
                        && attempt.job.failures <= settings.retries()
                        && attempt.millis() > Math.max(MIN_STALL_MILLIS, 1.5 * averageMillis))
                .sorted(Comparator.comparingLong(attempt -> attempt.id))
                .toList();
        for (JobAttempt attempt : stragglers) {
            idle.stream()
                    .filter(remote -> remote.freeSlots() > 0 && suits(attempt.job, remote))
                    .min(Comparator.comparing(remote -> remote == attempt.remote))
                    .ifPresent(remote -> start(attempt.job, remote));
        }
    }
}

package anet.batch.submitter;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The submitter's state of a batch job that has been assigned to a worker and has no final result yet: its current
 * attempts and its failures so far.
 */
final class Job {
    final int number;
    final List<JobAttempt> attempts = new ArrayList<>();

    /** The workers on which an attempt at this job failed, or ended before it started. */
    final Set<RemoteWorker> avoided = new HashSet<>();

    int failures;

    /** The result of the last failed attempt. It becomes the job's result unless another attempt does better. */
    @Nullable
    JobResult failure;

    boolean done;

    Job(int number) {
        this.number = number;
    }

    /** Whether an attempt at this job is queued or running on a worker that still responds. */
    boolean hasUsableWorker() {
        return attempts.stream().anyMatch(attempt -> attempt.remote.isUsable());
    }

    /**
     * Whether a retry is left. An attempt that has started on a silent worker counts as failed, though it may still
     * deliver the result.
     */
    boolean mayRunAgain(int retries) {
        return failures + attempts.stream().filter(attempt -> attempt.started).count() <= retries;
    }
}

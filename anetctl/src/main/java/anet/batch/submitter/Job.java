package anet.batch.submitter;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A job that has been handed out, and has no result yet. */
final class Job {
    final int number;
    final List<JobAttempt> runs = new ArrayList<>();

    /** The workers on which it failed or waited in vain. */
    final Set<RemoteWorker> avoided = new HashSet<>();

    int failures;

    /** Its result, unless another run does better. */
    @Nullable
    JobResult failure;

    boolean done;

    Job(int number) {
        this.number = number;
    }

    /** Whether a worker that shows life has it. */
    boolean isInHand() {
        return runs.stream().anyMatch(run -> run.remote.isUsable());
    }

    /** A run that has begun on a silent worker counts as lost, though it may yet bring the result. */
    boolean mayRunAgain(int retries) {
        return failures + runs.stream().filter(run -> run.started).count() <= retries;
    }
}

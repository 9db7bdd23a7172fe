package anet.batch.submitter;

import anet.batch.protocol.BatchMessage;
import anet.batch.protocol.JobOutput;

/**
 * The outcome of one attempt at a batch job: its worker, exit code, duration and output.
 *
 * @param exitCode -1 if the job did not exit by itself
 * @param error empty for success
 */
record JobResult(int job, String worker, int exitCode, String error, long endedMillis, long millis, JobOutput output) {
    static final int NO_EXIT_CODE = -1;

    static JobResult of(int job, String worker, BatchMessage.Ended ended, JobOutput output) {
        String error =
                switch (ended.ending()) {
                    case EXITED -> ended.exitCode() == 0 ? "" : "exited " + ended.exitCode();
                    case TIMED_OUT -> "timed out";
                    case KILLED -> "was killed";
                    case STOPPED -> "was stopped by its worker";
                };
        return new JobResult(
                job,
                worker,
                ended.ending() == BatchMessage.Ending.EXITED ? ended.exitCode() : NO_EXIT_CODE,
                error,
                System.currentTimeMillis(),
                ended.millis(),
                output);
    }
}

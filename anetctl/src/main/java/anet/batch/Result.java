package anet.batch;

/**
 * How a run of a job ended.
 *
 * @param exitCode -1 if the job did not exit by itself
 * @param error empty for success
 */
record Result(int job, String worker, int exitCode, String error, long endedMillis, long millis, Printout printout) {
    static final int NO_EXIT_CODE = -1;

    static Result of(int job, String worker, Message.Ended ended, Printout printout) {
        String error =
                switch (ended.ending()) {
                    case EXITED -> ended.exitCode() == 0 ? "" : "exited " + ended.exitCode();
                    case TIMED_OUT -> "timed out";
                    case KILLED -> "was killed";
                    case STOPPED -> "was stopped by its worker";
                };
        return new Result(
                job,
                worker,
                ended.ending() == Message.Ending.EXITED ? ended.exitCode() : NO_EXIT_CODE,
                error,
                System.currentTimeMillis(),
                ended.millis(),
                printout);
    }
}

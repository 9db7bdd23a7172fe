package anet.batch.submitter;

import anet.batch.protocol.BatchMessage;
import java.util.concurrent.TimeUnit;

/** One attempt to run a batch job on one worker. Retries and speculation give a job several attempts. */
final class JobAttempt {
    final long id;
    final Job job;
    final RemoteWorker remote;
    boolean started;
    boolean recalled;

    /** When the attempt started or, until then, when it was sent to the worker. */
    private long sinceNanos = System.nanoTime();

    JobAttempt(long id, Job job, RemoteWorker remote) {
        this.id = id;
        this.job = job;
        this.remote = remote;
    }

    void start() {
        started = true;
        sinceNanos = System.nanoTime();
    }

    long millis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - sinceNanos);
    }

    /** Asks the worker to drop this attempt, unless it has started by then. */
    void recall() {
        recalled = true;
        remote.send(new BatchMessage.Stop(id, true));
    }
}

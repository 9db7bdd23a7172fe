package anet.batch.submitter;

import anet.batch.protocol.BatchMessage;
import java.util.concurrent.TimeUnit;

/** A job, as it was handed to one worker. */
final class JobAttempt {
    final long id;
    final Job job;
    final RemoteWorker remote;
    boolean started;
    boolean recalled;

    /** When it was handed over, and then when it started. */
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

    /** Asks for it back, unless it has begun by then. */
    void recall() {
        recalled = true;
        remote.send(new BatchMessage.Stop(id, true));
    }
}

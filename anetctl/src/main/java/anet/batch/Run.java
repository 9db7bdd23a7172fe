package anet.batch;

import java.util.concurrent.TimeUnit;

/** A job, as it was handed to one worker. */
final class Run {
    final long id;
    final Job job;
    final Remote remote;
    boolean started;
    boolean recalled;

    /** When it was handed over, and then when it started. */
    private long sinceNanos = System.nanoTime();

    Run(long id, Job job, Remote remote) {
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
        remote.send(new Message.Stop(id, true));
    }
}

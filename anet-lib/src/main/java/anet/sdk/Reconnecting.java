package anet.sdk;

import anet.base.AnetException;
import anet.base.Failure;
import java.io.IOException;
import java.nio.file.Path;

/** Runs a job that waits for a daemon that is not there yet, and outlives the daemon's restarts. */
public final class Reconnecting {
    private static final long PAUSE_MILLIS = 250;

    /** Is run anew with each connection, so it must register what it needs each time. */
    @FunctionalInterface
    public interface Job<T> {
        T run(AnetClient client) throws IOException;
    }

    /** Makes a connection. */
    @FunctionalInterface
    public interface Connector {
        AnetClient connect() throws AnetException;
    }

    /** Is told before each pause. It may throw to give up. */
    @FunctionalInterface
    public interface Observer {
        /** @param first whether the daemon has only just been found missing */
        void waiting(AnetException cause, boolean first) throws IOException;
    }

    private Reconnecting() {}

    /** Returns the job's result. Only {@link Failure#UNREACHABLE} has the job run again; any other failure ends it. */
    public static <T> T run(Path home, Job<T> job) throws IOException {
        return run(() -> AnetClient.connect(home), (cause, first) -> {}, job);
    }

    /** Like {@link #run(Path, Job)}, with the caller's way to connect and an observer. */
    public static <T> T run(Connector connector, Observer observer, Job<T> job) throws IOException {
        for (boolean first = true; ; first = false) {
            try (AnetClient client = connector.connect()) {
                first = true;
                return job.run(client);
            } catch (AnetException e) {
                if (e.failure() != Failure.UNREACHABLE) {
                    throw e;
                }
                observer.waiting(e, first);
            }
            try {
                Thread.sleep(PAUSE_MILLIS);
            } catch (InterruptedException e) {
                throw Futures.interrupted();
            }
        }
    }
}

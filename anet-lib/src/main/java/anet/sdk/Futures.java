package anet.sdk;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Waits for the SDK's futures, and gives their failures back as they were. */
public final class Futures {
    private Futures() {}

    public static <T> T await(Future<T> future) throws AnetException {
        return await(future, Duration.ofNanos(Long.MAX_VALUE));
    }

    /** A command that timed out may still take effect. */
    public static <T> T await(Future<T> future, Duration timeout) throws AnetException {
        try {
            return future.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException e) {
            throw AnetException.of(Objects.requireNonNullElse(e.getCause(), e));
        } catch (TimeoutException e) {
            throw Failure.TIMED_OUT.because("the daemon did not answer within " + Units.formatDuration(timeout));
        } catch (InterruptedException e) {
            throw interrupted();
        }
    }

    static AnetException interrupted() {
        Thread.currentThread().interrupt();
        return Failure.FAILED.because("interrupted");
    }
}

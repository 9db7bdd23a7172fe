package anet.sdk;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import java.time.Duration;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Waits for the futures that the SDK returns, and throws a failed future's original {@link AnetException} rather than a
 * wrapper.
 */
public final class Futures {
    private Futures() {}

    public static <T> T await(Future<T> future) throws AnetException {
        return await(future, Duration.ofNanos(Long.MAX_VALUE));
    }

    /** Waits for at most the timeout. A command that timed out may still take effect. */
    public static <T> T await(Future<T> future, Duration timeout) throws AnetException {
        try {
            return future.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException e) {
            throw AnetException.of(Objects.requireNonNullElse(e.getCause(), e));
        } catch (TimeoutException e) {
            throw timedOut(timeout);
        } catch (InterruptedException e) {
            throw interrupted();
        }
    }

    /**
     * Takes the finished futures off the front of a queue, so that a caller with many commands in flight learns of a
     * failure early.
     */
    public static void awaitFinished(Queue<? extends Future<?>> futures) throws AnetException {
        while (!futures.isEmpty() && futures.element().isDone()) {
            await(futures.remove());
        }
    }

    public static void awaitAll(Queue<? extends Future<?>> futures) throws AnetException {
        while (!futures.isEmpty()) {
            await(futures.remove());
        }
    }

    static AnetException interrupted() {
        Thread.currentThread().interrupt();
        return Failure.FAILED.because("interrupted");
    }

    static AnetException timedOut(Duration timeout) {
        return Failure.TIMED_OUT.because("the daemon did not answer within " + Units.formatDuration(timeout));
    }
}

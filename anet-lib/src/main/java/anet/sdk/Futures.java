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
            throw late(timeout);
        } catch (InterruptedException e) {
            throw interrupted();
        }
    }

    /** Takes the finished futures off the front of a queue, so that a pipeline learns of a failure early. */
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

    static AnetException late(Duration timeout) {
        return Failure.TIMED_OUT.because("the daemon did not answer within " + Units.formatDuration(timeout));
    }
}

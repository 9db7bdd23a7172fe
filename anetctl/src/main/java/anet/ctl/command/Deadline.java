package anet.ctl.command;

import anet.base.AnetException;
import anet.base.Failure;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The moment at which a timeout expires, counted from the creation of this object. */
public final class Deadline {
    private final long startNanos = System.nanoTime();
    private final long timeoutNanos;

    /** @param timeout null for none */
    public Deadline(@Nullable Duration timeout) {
        timeoutNanos = timeout == null ? Long.MAX_VALUE : timeout.toNanos();
    }

    public Duration left() {
        return Duration.ofNanos(Math.max(0, timeoutNanos - (System.nanoTime() - startNanos)));
    }

    public boolean passed() {
        return timeoutNanos != Long.MAX_VALUE && left().isZero();
    }

    /** Throws if it has passed while {@code --reconnect} waited for the daemon. */
    public void checkWhileWaiting(AnetException cause) throws AnetException {
        if (passed()) {
            throw Failure.TIMED_OUT.because("timed out: " + cause.getMessage());
        }
    }
}

package anet.ctl;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The end of a {@code --timeout}, counted from now. */
final class Deadline {
    private final long startNanos = System.nanoTime();
    private final long timeoutNanos;

    /** @param timeout null for none */
    Deadline(@Nullable Duration timeout) {
        timeoutNanos = timeout == null ? Long.MAX_VALUE : timeout.toNanos();
    }

    Duration left() {
        return Duration.ofNanos(Math.max(0, timeoutNanos - (System.nanoTime() - startNanos)));
    }

    boolean passed() {
        return timeoutNanos != Long.MAX_VALUE && left().isZero();
    }
}

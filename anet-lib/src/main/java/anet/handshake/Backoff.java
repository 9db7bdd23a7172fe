package anet.handshake;

import anet.module.ModuleContext;
import java.util.concurrent.TimeUnit;

/**
 * Exponential back-off that decides when a peer or an address may be dialled again. Each wait is jittered, so that
 * nodes that lost their links at the same time do not all redial at the same time.
 */
final class Backoff {
    private static final long FIRST_MILLIS = 250;
    private static final long EARLY_CAP_MILLIS = 8_000;
    private static final long LATE_CAP_MILLIS = 60_000;
    private static final int EARLY_FAILURES = 40;
    /** Opening a link lowers the failure count only to this, so a link that keeps breaking is not redialled rapidly. */
    private static final int FLAPPING_FAILURES = 3;

    private int failures;
    private long dueNanos;
    private boolean waiting;

    boolean due(long nowNanos) {
        return !waiting || nowNanos - dueNanos >= 0;
    }

    int failures() {
        return failures;
    }

    void failed(ModuleContext context, boolean stayAway) {
        boolean late = stayAway || failures >= EARLY_FAILURES;
        long millis = late ? LATE_CAP_MILLIS : Math.min(EARLY_CAP_MILLIS, FIRST_MILLIS << Math.min(failures, 10));
        failures++;
        waiting = true;
        dueNanos = context.steadyNanos()
                + TimeUnit.MILLISECONDS.toNanos(context.random().nextLong(millis / 2, millis * 3 / 2));
    }

    /** Lowers the failure count when a link opens. The count is not reset, because the link may not last. */
    void opened() {
        failures = Math.min(failures, FLAPPING_FAILURES);
    }

    void reset() {
        failures = 0;
        waiting = false;
    }
}

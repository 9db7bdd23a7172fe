package anet.base;

/**
 * Limits a sender to a rate in bytes a second. The sender reports what it sends, and asks how long it must wait before
 * sending more.
 */
public final class RateLimiter {
    /** How much of an idle spell may be made up for, which also covers a timer that fires late. */
    private static final long CREDIT_NANOS = 50_000_000;

    public final long bytesPerSecond;
    private long freeNanos;

    public RateLimiter(long bytesPerSecond, long nowNanos) {
        this.bytesPerSecond = bytesPerSecond;
        this.freeNanos = nowNanos;
    }

    public void spend(long bytes, long nowNanos) {
        freeNanos = nowNanos + Math.max(freeNanos - nowNanos, -CREDIT_NANOS) + (long) (bytes * 1e9 / bytesPerSecond);
    }

    public long waitNanos(long nowNanos) {
        return Math.max(0, freeNanos - nowNanos);
    }

    /** Refuses a rate below 16 KiB a second, at which one chunk would occupy a link for longer than the peer waits. */
    public static void checkRate(String option, long bytesPerSecond) throws AnetException {
        if (bytesPerSecond < 16 << 10) {
            throw Failure.INVALID.because(option + " must be at least 16K (bytes a second)");
        }
    }
}

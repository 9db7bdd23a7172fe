package anet.base;

/** A rate in bytes a second, kept by making a sender wait for what it has sent ahead. */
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

    /** Below this, one chunk would hold a link for longer than its peer waits. */
    public static void checkRate(String option, long bytesPerSecond) throws AnetException {
        if (bytesPerSecond < 16 << 10) {
            throw Failure.INVALID.because(option + " must be at least 16K (bytes a second)");
        }
    }
}

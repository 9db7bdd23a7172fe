package anet.filter;

import java.time.Duration;

/**
 * Tracks one peer for the {@link RulesFilter}: whether the peer exceeds the rate limit, and how many of its packets
 * were refused lately (its strikes).
 */
final class PeerBehaviour {
    private static final long STRIKE_WINDOW_NANOS = Duration.ofMinutes(1).toNanos();
    /** A peer that keeps to the rate may still arrive in a burst, after the network has held it up. */
    private static final int BURST_SECONDS = 10;

    private static final int BURST_BYTES = 1 << 20;

    private double allowanceBytes = Double.MAX_VALUE;
    private long countedBytes = -1;
    private long countedNanos;
    private int strikes;
    private long firstStrikeNanos;

    /**
     * Whether the peer has sent more than the rate and the burst allow.
     *
     * @param bytesIn the total received on the link, by the bandwidth manager's count
     */
    boolean exceeds(long bytesPerSecond, long bytesIn, long nowNanos) {
        double earned = countedBytes < 0 ? 0 : (nowNanos - countedNanos) / 1e9 * bytesPerSecond;
        double most = (double) BURST_SECONDS * bytesPerSecond + BURST_BYTES;
        double left = Math.min(most, allowanceBytes + earned) - (countedBytes < 0 ? 0 : bytesIn - countedBytes);
        allowanceBytes = Math.max(0, left);
        countedBytes = bytesIn;
        countedNanos = nowNanos;
        return left < 0;
    }

    /** Counts a strike, and returns the number of strikes in the current one-minute window. */
    int strike(long nowNanos) {
        if (strikes == 0 || nowNanos - firstStrikeNanos > STRIKE_WINDOW_NANOS) {
            strikes = 0;
            firstStrikeNanos = nowNanos;
        }
        return ++strikes;
    }
}

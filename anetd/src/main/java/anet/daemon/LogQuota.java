package anet.daemon;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Limits the lines that each logger may write in a minute, so that a flood from one logger neither fills the disk nor
 * pushes other lines out of the log.
 */
final class LogQuota {
    static final int LINES_PER_MINUTE = 120;

    private static final class Minute {
        final long startNanos = System.nanoTime();
        long lines;
    }

    private final Map<String, Minute> minutes = new HashMap<>();

    /**
     * Returns the text to log: the message, with a note added if lines are being or have been left out, or empty if the
     * logger is over its quota.
     */
    Optional<String> pass(String logger, String message) {
        Minute minute = minutes.computeIfAbsent(logger, unused -> new Minute());
        long leftOut = 0;
        if (System.nanoTime() - minute.startNanos > TimeUnit.MINUTES.toNanos(1)) {
            leftOut = minute.lines - LINES_PER_MINUTE;
            minute = new Minute();
            minutes.put(logger, minute);
        }
        if (++minute.lines > LINES_PER_MINUTE) {
            return Optional.empty();
        } else if (minute.lines == LINES_PER_MINUTE) {
            return Optional.of(message + " (no more from '" + logger + "' for the rest of this minute)");
        }
        return Optional.of(leftOut > 0 ? message + " (" + leftOut + " lines before this one were left out)" : message);
    }
}

package anet.daemon;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** How many lines each logger may write, so that a flood of one kind neither fills a disk nor pushes out the others. */
final class LogQuota {
    static final int LINES_PER_MINUTE = 120;

    private static final class Minute {
        final long startNanos = System.nanoTime();
        long lines;
    }

    private final Map<String, Minute> minutes = new HashMap<>();

    /** What to write in place of the message: it, it with a note on lines that are left out, or nothing. */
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

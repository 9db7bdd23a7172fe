package anet.node.peer;

import anet.module.Timer;
import anet.node.host.Platform;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/** Lets the connections that wait for an upload limit take turns, so that a busy one does not starve the others. */
final class UploadScheduler {
    private static final int TURNS_PER_PASS = 64;
    /** The longest sleep between checks, so that a limit that was raised or lifted is noticed. */
    private static final long MAX_SLEEP_NANOS = 100_000_000;

    private final Platform platform;
    private final Set<ThrottledOutput> waiting = new LinkedHashSet<>();
    private Timer wakeUp = () -> {};
    private boolean due;

    UploadScheduler(Platform platform) {
        this.platform = platform;
    }

    boolean hasWaiters() {
        return !waiting.isEmpty();
    }

    void enqueue(ThrottledOutput output) {
        if (waiting.add(output)) {
            runSoon();
        }
    }

    private void runSoon() {
        if (!due) {
            due = true;
            platform.afterBatch(this::run);
        }
    }

    private void run() {
        due = false;
        wakeUp.cancel();
        for (int turn = 0; turn < TURNS_PER_PASS; turn++) {
            waiting.removeIf(output -> output.bytes() == 0);
            long shortest = MAX_SLEEP_NANOS;
            ThrottledOutput next = null;
            for (Iterator<ThrottledOutput> queue = waiting.iterator(); shortest > 0 && queue.hasNext(); ) {
                next = queue.next();
                shortest = Math.min(shortest, next.waitNanos());
            }
            if (next == null) {
                return;
            } else if (shortest > 0) {
                wakeUp = platform.schedule(Duration.ofNanos(shortest), this::run);
                return;
            }
            waiting.remove(next);
            waiting.add(next);
            next.takeTurn();
        }
        runSoon();
    }
}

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
    /** So that a limit which was raised or lifted is noticed. */
    private static final long LONGEST_NAP_NANOS = 100_000_000;

    private final Platform platform;
    private final Set<ThrottledOutput> waiting = new LinkedHashSet<>();
    private Timer nap = () -> {};
    private boolean due;

    UploadScheduler(Platform platform) {
        this.platform = platform;
    }

    boolean hasWaiters() {
        return !waiting.isEmpty();
    }

    void enlist(ThrottledOutput output) {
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
        nap.cancel();
        for (int turn = 0; turn < TURNS_PER_PASS; turn++) {
            waiting.removeIf(output -> output.bytes() == 0);
            long shortest = LONGEST_NAP_NANOS;
            ThrottledOutput next = null;
            for (Iterator<ThrottledOutput> line = waiting.iterator(); shortest > 0 && line.hasNext(); ) {
                next = line.next();
                shortest = Math.min(shortest, next.waitNanos());
            }
            if (next == null) {
                return;
            } else if (shortest > 0) {
                nap = platform.schedule(Duration.ofNanos(shortest), this::run);
                return;
            }
            waiting.remove(next);
            waiting.add(next);
            next.takeTurn();
        }
        runSoon();
    }
}

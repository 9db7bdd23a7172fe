package anet.node;

import anet.module.Timer;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/** Lets the connections that wait for an upload limit take turns, so that a busy one does not starve the others. */
final class Pacer {
    private static final int TURNS_PER_PASS = 64;
    /** So that a limit which was raised or lifted is noticed. */
    private static final long LONGEST_NAP_NANOS = 100_000_000;

    private final Platform platform;
    private final Set<Outflow> waiting = new LinkedHashSet<>();
    private Timer nap = () -> {};
    private boolean due;

    Pacer(Platform platform) {
        this.platform = platform;
    }

    boolean hasWaiters() {
        return !waiting.isEmpty();
    }

    void enlist(Outflow outflow) {
        if (waiting.add(outflow)) {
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
            waiting.removeIf(outflow -> outflow.bytes() == 0);
            long shortest = LONGEST_NAP_NANOS;
            Outflow next = null;
            for (Iterator<Outflow> line = waiting.iterator(); shortest > 0 && line.hasNext(); ) {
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

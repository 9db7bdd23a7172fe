package anet.sdk;

import anet.base.AnetException;
import anet.command.Event;
import anet.command.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Holds the daemon's events until the application takes them. The daemon sends events only while it has credit, and
 * taking an event returns its credit, which bounds the queue.
 */
final class EventQueue {
    private static final int CREDIT_BYTES = Frame.EVENT_WINDOW_BYTES / 8;
    /** A slow consumer returns credit this often too, so that the daemon does not think that it has stalled. */
    private static final long CREDIT_NANOS = 200_000_000;

    private record Entry(Event event, int frameBytes) {}

    private final ArrayDeque<Entry> entries = new ArrayDeque<>();
    private final List<Entry> arrived = new ArrayList<>();
    private int unknownBytes;
    private @Nullable AnetException endReason;
    private int owedBytes;
    private long creditedNanos = System.nanoTime();

    /**
     * Adds an event, which cannot be taken before {@link #publish}. Only the reader thread calls this.
     *
     * @param event null for a frame that is not queued, such as an unknown kind of event; only its credit counts
     */
    void add(@Nullable Event event, int frameBytes) {
        if (event == null) {
            unknownBytes += frameBytes;
        } else {
            arrived.add(new Entry(event, frameBytes));
        }
    }

    /** Makes the added events available. The reader thread calls this once for all that one socket read brought. */
    void publish() {
        if (!arrived.isEmpty() || unknownBytes > 0) {
            synchronized (this) {
                entries.addAll(arrived);
                owedBytes += unknownBytes;
                notifyAll();
            }
            arrived.clear();
            unknownBytes = 0;
        }
    }

    synchronized void end(AnetException reason) {
        endReason = reason;
        notifyAll();
    }

    /**
     * Returns the next event, or null if none came in time. After the last event, throws the error that ended the
     * connection.
     */
    synchronized @Nullable Event take(long timeoutNanos) throws AnetException, InterruptedException {
        if (entries.isEmpty()) {
            long start = System.nanoTime();
            for (long left = timeoutNanos;
                    entries.isEmpty() && endReason == null && left > 0;
                    left = timeoutNanos - (System.nanoTime() - start)) {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            }
        }
        Entry entry = entries.poll();
        if (entry == null) {
            if (endReason != null) {
                throw endReason;
            }
            return null;
        }
        owedBytes += entry.frameBytes;
        return entry.event;
    }

    /** The credit to return now, often 0. */
    synchronized int creditDue() {
        if (owedBytes < CREDIT_BYTES && System.nanoTime() - creditedNanos < CREDIT_NANOS) {
            return 0;
        }
        int due = owedBytes;
        owedBytes = 0;
        creditedNanos = System.nanoTime();
        return due;
    }
}

package anet.sdk;

import anet.base.AnetException;
import anet.command.Event;
import anet.command.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Events that the caller has not taken yet. Taking them returns credit, which is what bounds the queue. */
final class EventQueue {
    private static final int CREDIT_BYTES = Frame.EVENT_WINDOW_BYTES / 8;
    /** A slow consumer returns credit this often too, so that the daemon does not take it for stalled. */
    private static final long CREDIT_NANOS = 200_000_000;

    private record Entry(Event event, int frameBytes) {}

    private final ArrayDeque<Entry> entries = new ArrayDeque<>();
    private final List<Entry> arrived = new ArrayList<>();
    private int unknownBytes;
    private @Nullable AnetException ending;
    private int owedBytes;
    private long creditedNanos = System.nanoTime();

    /**
     * For the reading thread. The event cannot be taken before {@link #publish}.
     *
     * @param event null for one of an unknown kind, which only takes credit
     */
    void add(@Nullable Event event, int frameBytes) {
        if (event == null) {
            unknownBytes += frameBytes;
        } else {
            arrived.add(new Entry(event, frameBytes));
        }
    }

    /** For the reading thread, once for all that one read has brought. */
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
        ending = reason;
        notifyAll();
    }

    /** Returns null if no event came in time. After the last one, it throws what ended the connection. */
    synchronized @Nullable Event take(long timeoutNanos) throws AnetException, InterruptedException {
        if (entries.isEmpty()) {
            long start = System.nanoTime();
            for (long left = timeoutNanos;
                    entries.isEmpty() && ending == null && left > 0;
                    left = timeoutNanos - (System.nanoTime() - start)) {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            }
        }
        Entry entry = entries.poll();
        if (entry == null) {
            if (ending != null) {
                throw ending;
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

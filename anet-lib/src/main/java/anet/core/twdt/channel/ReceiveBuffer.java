package anet.core.twdt.channel;

import anet.packet.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/**
 * Holds the bytes that one end of a channel has received and its reader has not yet taken, up to the receive window.
 * The end of the input counts as one more byte.
 */
final class ReceiveBuffer {
    static final int WINDOW_BYTES = 4 << 20;
    /** Smaller cells are joined, so that a window of single bytes takes little more memory than one of full cells. */
    private static final int SMALL_BYTES = 1024;

    private final ArrayDeque<ByteBuffer> unread = new ArrayDeque<>();
    long received;
    long consumed;
    private boolean ended;

    void add(ByteBuffer bytes) {
        received += bytes.remaining();
        if (ended || received - consumed > WINDOW_BYTES || !bytes.hasRemaining()) {
            received -= bytes.remaining();
            throw new MalformedException("it sends beyond its window or its end");
        }
        ByteBuffer last = unread.peekLast();
        if (last != null && last.remaining() + bytes.remaining() <= SMALL_BYTES) {
            unread.add(ByteBuffer.allocate(last.remaining() + bytes.remaining())
                    .put(unread.removeLast())
                    .put(bytes)
                    .flip());
        } else {
            unread.add(bytes);
        }
    }

    void end() {
        received += ended ? 0 : 1;
        ended = true;
    }

    byte[] take(int maxBytes) {
        ByteBuffer taken = ByteBuffer.allocate((int) Math.min(maxBytes, bytes() - Math.min(consumed, bytes())));
        while (taken.hasRemaining()) {
            ByteBuffer next = unread.element();
            int count = Math.min(next.remaining(), taken.remaining());
            taken.put(next.slice(next.position(), count));
            if (!next.position(next.position() + count).hasRemaining()) {
                unread.remove();
            }
        }
        consumed += taken.capacity();
        return taken.array();
    }

    long bytes() {
        return received - (ended ? 1 : 0);
    }

    boolean hasBytes() {
        return !unread.isEmpty();
    }

    boolean isAtEnd() {
        return ended && unread.isEmpty();
    }

    /** Marks the end of the input as consumed. Call it only when {@link #isAtEnd}. */
    void consumeEnd() {
        consumed = received;
    }

    boolean isComplete() {
        return ended && consumed == received;
    }
}

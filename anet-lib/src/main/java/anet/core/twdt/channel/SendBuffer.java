package anet.core.twdt.channel;

import anet.core.twdt.circuit.Circuit;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OutgoingMessage;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/**
 * Holds the bytes that one end of a channel has written until the other end acknowledges them, so that they can be sent
 * again. The end of the output counts as one more byte. The bytes in flight are limited by the receiver's window, and
 * by a congestion window that shrinks when round trips grow, which keeps the relays' queues short.
 */
final class SendBuffer {
    static final int BUFFER_BYTES = 4 << 20;

    private static final long MIN_CONGESTION_WINDOW_BYTES = 2L * Circuit.CELL_DATA_BYTES;
    private static final long QUEUEING_NANOS = 100_000_000;
    /** What a cell takes in memory beyond its bytes. */
    private static final int OVERHEAD_BYTES = 64;

    /** A part of what was written; or, with no bytes, the end. */
    private static final class Cell {
        final byte[] written;
        final int start;
        final int length;
        long sentNanos;

        Cell(byte[] written, int start, int length) {
            this.written = written;
            this.start = start;
            this.length = length;
        }

        OutgoingMessage message() {
            return written.length == 0
                    ? OutgoingMessage.of(new byte[] {Channel.END})
                    : OutgoingMessage.of(ByteBuffer.wrap(written, start, length))
                            .after(new ByteWriter(1).u8(Channel.DATA));
        }
    }

    private final ArrayDeque<Cell> unsent = new ArrayDeque<>();
    private final ArrayDeque<Cell> underWay = new ArrayDeque<>();
    private long written;
    private long sent;
    private long received;
    private long consumed;
    private long congestionWindowBytes = 4 * MIN_CONGESTION_WINDOW_BYTES;
    private long minRoundTripNanos = Long.MAX_VALUE;
    private boolean ended;

    /** Keeps the array without copying it. */
    void write(byte[] bytes) {
        for (int start = 0; start < bytes.length; start += Circuit.CELL_DATA_BYTES) {
            unsent.add(new Cell(bytes, start, Math.min(Circuit.CELL_DATA_BYTES, bytes.length - start)));
        }
        written += bytes.length;
    }

    void end() {
        if (!ended) {
            ended = true;
            unsent.add(new Cell(new byte[0], 0, 1));
            written++;
        }
    }

    void sendTo(MessagePipe pipe, long nowNanos) {
        while (!unsent.isEmpty()
                && sent - received < congestionWindowBytes
                && sent + unsent.element().length - consumed <= ReceiveBuffer.WINDOW_BYTES) {
            Cell cell = unsent.remove();
            cell.sentNanos = nowNanos;
            underWay.add(cell);
            sent += cell.length;
            pipe.send(cell.message());
        }
    }

    void acknowledged(long nowReceived, long nowConsumed, long nowNanos) {
        while (received < nowReceived && !underWay.isEmpty()) {
            Cell cell = underWay.remove();
            received += cell.length;
            long roundTrip = nowNanos - cell.sentNanos;
            minRoundTripNanos = Math.min(minRoundTripNanos, roundTrip);
            long change = roundTrip - minRoundTripNanos < QUEUEING_NANOS ? cell.length / 2 : -cell.length / 2;
            congestionWindowBytes = Math.max(
                    MIN_CONGESTION_WINDOW_BYTES, Math.min(ReceiveBuffer.WINDOW_BYTES, congestionWindowBytes + change));
        }
        if (received != nowReceived || nowConsumed < consumed || nowConsumed > received) {
            throw new MalformedException("it acknowledges what was never sent");
        }
        consumed = nowConsumed;
    }

    /** Queues the unacknowledged cells to be sent again, on a new pipe. */
    void rewind() {
        while (!underWay.isEmpty()) {
            unsent.push(underWay.removeLast());
        }
        sent = received;
        minRoundTripNanos = Long.MAX_VALUE;
        congestionWindowBytes = 4 * MIN_CONGESTION_WINDOW_BYTES;
    }

    long room() {
        return BUFFER_BYTES - (written - received) - (long) OVERHEAD_BYTES * (unsent.size() + underWay.size());
    }

    long bytes() {
        return written - (ended ? 1 : 0);
    }

    boolean hasArrived() {
        return received == written;
    }

    boolean isEnded() {
        return ended;
    }

    /** Whether the reader has dealt with everything, the end included. */
    boolean isComplete() {
        return ended && consumed == written;
    }
}

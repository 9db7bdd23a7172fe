package anet.core.twdt.circuit;

import anet.packet.Aep;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * Cuts the messages of a standing chain into cells, and joins those that arrive. A cell may be empty, hold several
 * messages, or hold a part of one. Each message follows its length as a u32.
 */
public final class CellStream {
    /** The most bytes of the stream that one cell holds. */
    public static final int MAX_PIECE_BYTES = Circuit.CELL_DATA_BYTES;

    private final Queue<ByteBuffer> unsent = new ArrayDeque<>();
    private long unsentBytes;

    /** Either the length of the next message or that message, as far as it has arrived. */
    private ByteBuffer incoming = ByteBuffer.allocate(Integer.BYTES);

    private boolean atLength = true;

    public void add(OutgoingMessage message) {
        int size = Integer.BYTES + message.size();
        unsent.add(ByteBuffer.wrap(
                message.writeTo(new ByteWriter(size).i32(message.size())).toBytes()));
        unsentBytes += size;
    }

    public long unsentBytes() {
        return unsentBytes;
    }

    /** An estimate of the memory that both directions take. */
    public long heldBytes() {
        return unsentBytes + 96L * unsent.size() + incoming.capacity();
    }

    /** The next bytes to send; none if nothing waits. */
    public byte[] take(int maxBytes) {
        ByteBuffer piece = ByteBuffer.allocate((int) Math.min(maxBytes, unsentBytes));
        while (piece.hasRemaining()) {
            move(unsent.element(), piece);
            if (!unsent.element().hasRemaining()) {
                unsent.remove();
            }
        }
        unsentBytes -= piece.capacity();
        return piece.array();
    }

    /** Takes the next bytes that have arrived, and gives out each message that they complete. */
    public void received(byte[] bytes, Consumer<ByteReader> onMessage) {
        for (ByteBuffer piece = ByteBuffer.wrap(bytes); piece.hasRemaining(); ) {
            move(piece, incoming);
            if (!incoming.hasRemaining()) {
                byte[] whole = incoming.array();
                int next = atLength ? incoming.getInt(0) : Integer.BYTES;
                if (next < 1 || next > Aep.MAX_BYTES) {
                    throw new MalformedException("a message of a standing chain has the length " + next);
                }
                incoming = ByteBuffer.allocate(next);
                atLength = !atLength;
                if (atLength) {
                    onMessage.accept(new ByteReader(whole));
                }
            }
        }
    }

    private static void move(ByteBuffer from, ByteBuffer to) {
        int count = Math.min(from.remaining(), to.remaining());
        to.put(from.slice(from.position(), count));
        from.position(from.position() + count);
    }
}

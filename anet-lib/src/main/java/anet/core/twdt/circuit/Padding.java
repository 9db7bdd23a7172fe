package anet.core.twdt.circuit;

import anet.module.ModuleContext;
import anet.packet.ByteWriter;

/**
 * Pads each message of a pipe to one of a few sizes, so that the relays on its way learn little from sizes.
 *
 * <pre>u16 count, that many zeros, the message</pre>
 */
public final class Padding {
    public static final int HEADER_BYTES = 2;

    /** The smallest sizes, towards the proxy and from it. The first holds a short query, and the second its reply. */
    public static final int SMALLEST_FORWARD = 256;

    public static final int SMALLEST_BACKWARD = 64;

    /** Holds a full cell of a channel with its headers. A longer message takes a multiple of it. */
    public static final int FULL_BYTES = Circuit.CELL_DATA_BYTES + 64;

    private Padding() {}

    /** @param smallest the sizes are this, and each four times the one before, up to {@link #FULL_BYTES} */
    public static MessagePipe inside(MessagePipe padded, ModuleContext context, int smallest) {
        MessagePipe plain = new MessagePipe(context) {
            @Override
            protected void transmit(OutgoingMessage message) {
                int needed = HEADER_BYTES + message.size();
                int zeros = sizeFor(needed, smallest) - needed;
                padded.send(message.after(
                        new ByteWriter(HEADER_BYTES + zeros).u16(zeros).raw(new byte[zeros])));
            }

            @Override
            protected void release() {
                padded.close();
            }
        };
        padded.receive(
                cell -> {
                    cell.raw(cell.u16());
                    plain.deliver(cell);
                },
                plain::lose);
        return plain;
    }

    private static int sizeFor(int bytes, int smallest) {
        int size = smallest;
        while (size < bytes) {
            size *= 4;
        }
        return size < FULL_BYTES ? size : (bytes + FULL_BYTES - 1) / FULL_BYTES * FULL_BYTES;
    }
}

package anet.core.twdt.circuit;

import anet.crypto.CellCipher;
import anet.module.ModuleContext;
import anet.packet.ByteReader;

/**
 * One layer of encryption on a message pipe: a cipher for each direction, as one side holds them. A chain has a layer
 * for each relay, and a channel has an end-to-end layer for each pipe that it is attached to.
 */
public record OnionLayer(CellCipher sending, CellCipher receiving) {
    public static final int KEYS_BYTES = 2 * CellCipher.KEY_BYTES;

    /** @param keys the key for messages from the initiator, then the key for messages to it */
    public static OnionLayer of(byte[] keys, boolean initiator) {
        ByteReader in = new ByteReader(keys);
        CellCipher forward = new CellCipher(in.raw(CellCipher.KEY_BYTES));
        CellCipher backward = new CellCipher(in.raw(CellCipher.KEY_BYTES));
        return initiator ? new OnionLayer(forward, backward) : new OnionLayer(backward, forward);
    }

    public static byte[] random(ModuleContext context, int length) {
        byte[] bytes = new byte[length];
        context.random().nextBytes(bytes);
        return bytes;
    }

    /** Returns a pipe of plaintext messages, which travel encrypted over {@code sealed}. */
    public MessagePipe inside(MessagePipe sealed, ModuleContext context) {
        return inside(sealed, context, new byte[0]);
    }

    /** @param scratch a reused buffer to decrypt into, for a receiver that keeps no message */
    public MessagePipe inside(MessagePipe sealed, ModuleContext context, byte[] scratch) {
        MessagePipe plain = new MessagePipe(context) {
            @Override
            protected void transmit(OutgoingMessage message) {
                sealed.send(message.sealed(sending));
            }

            @Override
            protected void release() {
                sealed.close();
            }
        };
        sealed.receive(cell -> plain.deliver(receiving.open(cell.view(), scratch)), plain::lose);
        return plain;
    }
}

package anet.core.twdt.circuit;

import anet.crypto.CellCipher;
import anet.module.ModuleContext;
import anet.packet.ByteReader;

/** The two keys of one onion hop, or of one attachment of a channel, as one side holds them. */
public record OnionLayer(CellCipher sending, CellCipher receiving) {
    public static final int KEYS_BYTES = 2 * CellCipher.KEY_BYTES;

    /** @param keys for the way from the initiator, then for the way back */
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

    /** The pipe of plain messages inside a pipe of sealed ones. */
    public MessagePipe inside(MessagePipe sealed, ModuleContext context) {
        return inside(sealed, context, new byte[0]);
    }

    /** @param room where messages are opened, for a receiver that keeps none of them */
    public MessagePipe inside(MessagePipe sealed, ModuleContext context, byte[] room) {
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
        sealed.receive(cell -> plain.deliver(receiving.open(cell.view(), room)), plain::lose);
        return plain;
    }
}

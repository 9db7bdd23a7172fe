package anet.core.twdt;

import anet.crypto.CellCipher;
import anet.module.ModuleContext;
import anet.packet.ByteReader;

/** The two keys of one onion hop, or of one attachment of a channel, as one side holds them. */
record Layer(CellCipher sending, CellCipher receiving) {
    static final int KEYS_BYTES = 2 * CellCipher.KEY_BYTES;

    /** @param keys for the way from the initiator, then for the way back */
    static Layer of(byte[] keys, boolean initiator) {
        ByteReader in = new ByteReader(keys);
        CellCipher forward = new CellCipher(in.raw(CellCipher.KEY_BYTES));
        CellCipher backward = new CellCipher(in.raw(CellCipher.KEY_BYTES));
        return initiator ? new Layer(forward, backward) : new Layer(backward, forward);
    }

    static byte[] random(ModuleContext context, int length) {
        byte[] bytes = new byte[length];
        context.random().nextBytes(bytes);
        return bytes;
    }

    /** The pipe of plain messages inside a pipe of sealed ones. */
    Pipe inside(Pipe sealed, ModuleContext context) {
        return inside(sealed, context, new byte[0]);
    }

    /** @param room where messages are opened, for a receiver that keeps none of them */
    Pipe inside(Pipe sealed, ModuleContext context, byte[] room) {
        Pipe plain = new Pipe(context) {
            @Override
            void transmit(Payload message) {
                sealed.send(message.sealed(sending));
            }

            @Override
            void release() {
                sealed.close();
            }
        };
        sealed.receive(cell -> plain.deliver(receiving.open(cell.view(), room)), plain::lose);
        return plain;
    }
}

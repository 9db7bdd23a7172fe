package anet.core.twdt.circuit;

import anet.crypto.CellCipher;
import anet.packet.ByteWriter;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * A message that is not serialized yet, so that it passes down a stack of pipes without being copied. Each pipe only
 * notes the header or encryption that it adds, and the lowest writes everything into one array. Writing uses up nonces,
 * so it must happen once, and before the next message is sent.
 */
public record OutgoingMessage(int size, Consumer<ByteWriter> writer) {
    private static final byte[] TAG_ROOM = new byte[CellCipher.TAG_BYTES];

    public static OutgoingMessage of(byte[] message) {
        return of(ByteBuffer.wrap(message));
    }

    public static OutgoingMessage of(ByteBuffer message) {
        return new OutgoingMessage(
                message.remaining(),
                out -> out.raw(message.array(), message.arrayOffset() + message.position(), message.remaining()));
    }

    OutgoingMessage sealed(CellCipher cipher) {
        return new OutgoingMessage(size + TAG_ROOM.length, out -> {
            int start = out.size();
            cipher.seal(writeTo(out).raw(TAG_ROOM).since(start));
        });
    }

    public OutgoingMessage after(ByteWriter header) {
        return new OutgoingMessage(header.size() + size, out -> writeTo(out.raw(header.toBytes())));
    }

    ByteWriter writeTo(ByteWriter out) {
        writer.accept(out);
        return out;
    }
}

package anet.core.twdt;

import anet.crypto.CellCipher;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;

/** A message on its way down through the layers, each of which puts a few bytes before it. It is sent once. */
final class Payload {
    /** What a sealed message keeps free before itself, so that the next header needs no copy. */
    private static final int HEADROOM_BYTES = 8;

    private final byte[] array;
    private final int start;
    private final boolean ownsHeadroom;

    private Payload(byte[] array, int start, boolean ownsHeadroom) {
        this.array = array;
        this.start = start;
        this.ownsHeadroom = ownsHeadroom;
    }

    static Payload of(byte[] message) {
        return new Payload(message, 0, false);
    }

    static Payload rest(ByteReader in) {
        return new Payload(in.view().array(), in.position(), false);
    }

    Payload sealed(CellCipher cipher) {
        return new Payload(cipher.seal(reader().view(), HEADROOM_BYTES), HEADROOM_BYTES, true);
    }

    Payload after(ByteWriter header) {
        if (!ownsHeadroom || header.size() > start) {
            return of(writeTo(new ByteWriter(header.size() + size()).raw(header.toBytes()))
                    .toBytes());
        }
        System.arraycopy(header.toBytes(), 0, array, start - header.size(), header.size());
        return new Payload(array, start - header.size(), true);
    }

    int size() {
        return array.length - start;
    }

    ByteWriter writeTo(ByteWriter out) {
        return out.raw(array, start, size());
    }

    ByteReader reader() {
        return new ByteReader(array, start);
    }
}

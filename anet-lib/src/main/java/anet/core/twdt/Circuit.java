package anet.core.twdt;

import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.PacketType;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * A pipe over one link.
 *
 * <pre>u8 command, with 0x80 if the sender opened the circuit; u32 its number on this link; body</pre>
 */
final class Circuit extends Pipe {
    /** The most bytes of a channel that go into one cell. */
 static final int CELL_DATA_BYTES = 32 << 10;

 static final int DATA = 1;
    static final int CLOSE = 2;
    /** Opens a circuit to an onion hop; the body starts its handshake. */
    static final int CREATE = 3;
    /** Opens one back along the way that a lookup came. */
    static final int JOIN = 4;
    /** Opens one along the way that an earlier answer came. */
    static final int SEEK = 5;

    static final int FROM_OPENER = 0x80;

    record Key(boolean opened, int number) {}

    final Trunk trunk;
    final Key key;
    final int service;
    final Queue<Aep> queue = new ArrayDeque<>();
    long queuedBytes;
    int idleTicks;

    Circuit(Trunk trunk, Key key, int service) {
        super(trunk.circuits.context);
        this.trunk = trunk;
        this.key = key;
        this.service = service;
    }

    String cluster() {
        return trunk.connection.cluster();
    }

    Aep cell(int command, Payload body) {
        ByteWriter out = Aep.begin(PacketType.CELL, service, FormatTag.NULL, 0, 0, 1 + Integer.BYTES + body.size());
        return Aep.parse(
                body.writeTo(out.u8(command | (key.opened ? FROM_OPENER : 0)).i32(key.number))
                        .toBytes());
    }

    Aep closingCell() {
        return cell(CLOSE, Payload.of(new byte[0]));
    }

    @Override
    void transmit(Payload message) {
        trunk.enqueue(this, cell(DATA, message));
    }

    @Override
    void release() {
        trunk.enqueue(this, closingCell());
        trunk.forget(this);
    }
}

package anet.core.twdt.circuit;

import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.PacketType;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * A message pipe between two neighbours, one of many that share their link. Each message travels as one packet, called
 * a cell, whose data is:
 *
 * <pre>u8 command, with 0x80 if the sender opened the circuit; u32 its number on this link; body</pre>
 */
public final class Circuit extends MessagePipe {
    /** The most bytes of a channel that go into one cell. */
    public static final int CELL_DATA_BYTES = 32 << 10;

    public static final int DATA = 1;
    public static final int CLOSE = 2;
    /** Opens a circuit to an onion hop; the body starts its handshake. */
    public static final int CREATE = 3;
    /** Opens a circuit back along the path that a lookup came by, to answer that lookup. */
    public static final int JOIN = 4;
    /** Opens a circuit along the cached route of an earlier answer, which saves flooding a lookup. */
    public static final int SEEK = 5;

    public static final int FROM_OPENER = 0x80;

    /** @param opened whether this node opened the circuit; each side numbers its own */
    record Key(boolean opened, int number) {}

    public final CircuitMux mux;
    final Key key;
    public final int service;
    final Queue<Aep> queue = new ArrayDeque<>();
    long queuedBytes;
    int idleTicks;

    Circuit(CircuitMux mux, Key key, int service) {
        super(mux.circuits.context);
        this.mux = mux;
        this.key = key;
        this.service = service;
    }

    public String cluster() {
        return mux.connection.cluster();
    }

    Aep cell(int command, OutgoingMessage body) {
        ByteWriter out = Aep.begin(PacketType.CELL, service, FormatTag.NULL, 0, 0, 1 + Integer.BYTES + body.size());
        return Aep.parse(
                body.writeTo(out.u8(command | (key.opened ? FROM_OPENER : 0)).i32(key.number))
                        .toBytes());
    }

    Aep closingCell() {
        return cell(CLOSE, OutgoingMessage.of(new byte[0]));
    }

    @Override
    protected void transmit(OutgoingMessage message) {
        mux.enqueue(this, cell(DATA, message));
    }

    @Override
    protected void release() {
        mux.enqueue(this, closingCell());
        mux.forget(this);
    }
}

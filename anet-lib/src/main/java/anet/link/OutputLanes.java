package anet.link;

import anet.module.Connection;
import anet.module.PacketProtocol;
import anet.packet.Aep;
import io.netty.buffer.ByteBuf;

/**
 * Queues the outgoing packets of one link by lane, and decides the order in which they are written. Control packets go
 * first; the query and bulk lanes take turns of equal size in bytes.
 */
final class OutputLanes {
    /** A lane that holds this many bytes is not writable. */
    private static final int HIGH_WATER_MARK_BYTES = 256 << 10;

    private static final int TURN_BYTES = 16 << 10;

    private final PacketProtocol framing;
    private final LaneQueues queues = new LaneQueues();

    OutputLanes(PacketProtocol framing) {
        this.framing = framing;
    }

    void add(Connection.Lane lane, Aep packet) {
        queues.add(lane, packet);
    }

    boolean writable(Connection.Lane lane) {
        return queues.bytes(lane) < HIGH_WATER_MARK_BYTES;
    }

    long bytes() {
        return queues.bytes();
    }

    /** Moves packets to {@code out} until it holds {@code enoughBytes}, or none are left. */
    void drain(ByteBuf out, int enoughBytes) {
        take(Connection.Lane.CONTROL, out, Integer.MAX_VALUE);
        while (out.readableBytes() < enoughBytes && bytes() > 0) {
            take(Connection.Lane.QUERY, out, TURN_BYTES);
            take(Connection.Lane.BULK, out, TURN_BYTES);
        }
    }

    private void take(Connection.Lane lane, ByteBuf out, int turnBytes) {
        int start = out.readableBytes();
        while (!queues.isEmpty(lane) && out.readableBytes() - start < turnBytes) {
            queues.writeNext(lane, framing, out);
        }
    }

    int packets() {
        return queues.packets();
    }
}

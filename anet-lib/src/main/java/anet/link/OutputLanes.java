package anet.link;

import anet.module.Connection;
import anet.module.PacketProtocol;
import anet.packet.Aep;
import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;

/** The packets that wait for one wire. Control goes first; queries and bulk take turns by bytes. */
final class OutputLanes {
    /** Above this, a lane is not writable. */
    private static final int LANE_MARK_BYTES = 256 << 10;

    private static final int TURN_BYTES = 16 << 10;

    private static final class Backlog {
        final Connection.Lane lane;
        final ArrayDeque<Aep> packets = new ArrayDeque<>();
        /** How much of the first packet has left. */
        int offset;

        long bytes;

        Backlog(Connection.Lane lane) {
            this.lane = lane;
        }
    }

    private final PacketProtocol framing;
    private final Backlog control = new Backlog(Connection.Lane.CONTROL);
    private final Backlog query = new Backlog(Connection.Lane.QUERY);
    private final Backlog bulk = new Backlog(Connection.Lane.BULK);

    OutputLanes(PacketProtocol framing) {
        this.framing = framing;
    }

    void add(Connection.Lane lane, Aep packet) {
        Backlog backlog = backlog(lane);
        backlog.packets.add(packet);
        backlog.bytes += packet.size();
    }

    boolean writable(Connection.Lane lane) {
        return backlog(lane).bytes < LANE_MARK_BYTES;
    }

    long bytes() {
        return control.bytes + query.bytes + bulk.bytes;
    }

    /** Moves packets to {@code out} until it holds {@code enoughBytes}, or none are left. */
    void drain(ByteBuf out, int enoughBytes) {
        take(control, out, Integer.MAX_VALUE);
        while (out.readableBytes() < enoughBytes && bytes() > 0) {
            take(query, out, TURN_BYTES);
            take(bulk, out, TURN_BYTES);
        }
    }

    private void take(Backlog backlog, ByteBuf out, int turnBytes) {
        int start = out.readableBytes();
        while (!backlog.packets.isEmpty() && out.readableBytes() - start < turnBytes) {
            Aep packet = backlog.packets.element();
            int end = framing.write(backlog.lane, packet, backlog.offset, out);
            backlog.bytes -= end - backlog.offset;
            backlog.offset = end;
            if (end == packet.size()) {
                backlog.packets.remove();
                backlog.offset = 0;
            }
        }
    }

    private Backlog backlog(Connection.Lane lane) {
        return switch (lane) {
            case CONTROL -> control;
            case QUERY -> query;
            case BULK -> bulk;
        };
    }

    int packets() {
        return control.packets.size() + query.packets.size() + bulk.packets.size();
    }
}

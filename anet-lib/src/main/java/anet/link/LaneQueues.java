package anet.link;

import anet.module.Connection;
import anet.module.PacketProtocol;
import anet.packet.Aep;
import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;

/** One queue of packets for each lane of a link, with the number of bytes that wait in each. */
public final class LaneQueues {
    private static final class LaneQueue {
        final ArrayDeque<Aep> packets = new ArrayDeque<>();

        /** How many bytes of the first packet have been written. */
        int offset;

        long bytes;
    }

    private final LaneQueue control = new LaneQueue();
    private final LaneQueue query = new LaneQueue();
    private final LaneQueue bulk = new LaneQueue();

    public void add(Connection.Lane lane, Aep packet) {
        LaneQueue queue = queue(lane);
        queue.packets.add(packet);
        queue.bytes += packet.size();
    }

    /** Takes the whole first packet of a lane that is not empty. */
    public Aep remove(Connection.Lane lane) {
        LaneQueue queue = queue(lane);
        Aep packet = queue.packets.remove();
        queue.bytes -= packet.size() - queue.offset;
        queue.offset = 0;
        return packet;
    }

    /** Writes as much of the first packet of a lane as the framing takes at once. The lane must not be empty. */
    void writeNext(Connection.Lane lane, PacketProtocol framing, ByteBuf out) {
        LaneQueue queue = queue(lane);
        Aep packet = queue.packets.element();
        int end = framing.write(lane, packet, queue.offset, out);
        if (end == packet.size()) {
            remove(lane);
        } else {
            queue.bytes -= end - queue.offset;
            queue.offset = end;
        }
    }

    public boolean isEmpty(Connection.Lane lane) {
        return queue(lane).packets.isEmpty();
    }

    public long bytes(Connection.Lane lane) {
        return queue(lane).bytes;
    }

    public long bytes() {
        return control.bytes + query.bytes + bulk.bytes;
    }

    public int packets() {
        return control.packets.size() + query.packets.size() + bulk.packets.size();
    }

    public void clear() {
        for (Connection.Lane lane : Connection.Lane.values()) {
            while (!isEmpty(lane)) {
                remove(lane);
            }
        }
    }

    private LaneQueue queue(Connection.Lane lane) {
        return switch (lane) {
            case CONTROL -> control;
            case QUERY -> query;
            case BULK -> bulk;
        };
    }
}

package anet.node;

import anet.base.Pace;
import anet.base.Units;
import anet.module.BandwidthManager;
import anet.module.Connection;
import anet.packet.Aep;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** A connection's queries and bulk packets that wait for an upload limit, or for a rate that its peer requires. */
final class Outflow {
    private static final int LANE_MARK_BYTES = 64 << 10;
    private static final int TURN_BYTES = 16 << 10;
    private static final long MAX_BYTES = 16 << 20;

    private static final class Backlog {
        final Queue<Aep> packets = new ArrayDeque<>();
        long bytes;
        /** What the lane has sent more than the other, while both had packets. */
        long lead;
    }

    private final Node node;
    private final PeerConnection connection;
    private final Backlog queries = new Backlog();
    private final Backlog bulk = new Backlog();
    private @Nullable Pace pace;

    Outflow(Node node, PeerConnection connection) {
        this.node = node;
        this.connection = connection;
    }

    void limit(long bytesPerSecond) {
        if (pace == null || pace.bytesPerSecond != bytesPerSecond) {
            pace = bytesPerSecond == Long.MAX_VALUE
                    ? null
                    : new Pace(Math.max(1, bytesPerSecond), node.platform.steadyNanos());
        }
    }

    /** Control packets never wait, and count all the same. */
    void send(Connection.Lane lane, Aep packet) {
        if (lane == Connection.Lane.CONTROL || (bytes() == 0 && waitNanos() == 0 && !node.pacer.hasWaiters())) {
            transmit(lane, packet);
            return;
        }
        backlog(lane).packets.add(packet);
        backlog(lane).bytes += packet.size();
        if (bytes() > MAX_BYTES) {
            clear();
            connection.breakSoon("more than " + Units.formatSize(MAX_BYTES) + " wait for the upload limit");
        } else {
            node.pacer.enlist(this);
        }
    }

    private void transmit(Connection.Lane lane, Aep packet) {
        connection.transmit(lane, packet);
        if (pace != null) {
            pace.spend(packet.size(), node.platform.steadyNanos());
        }
    }

    long waitNanos() {
        Host<BandwidthManager> meter = node.meter();
        long limited = meter == null ? 0 : meter.guard(() -> meter.module.waitNanos(connection), 0L);
        return pace == null ? limited : Math.max(limited, pace.waitNanos(node.platform.steadyNanos()));
    }

    /** Sends a few packets, of the two lanes in equal bytes. */
    void takeTurn() {
        for (int sent = 0; sent < TURN_BYTES && bytes() > 0; ) {
            boolean query = bulk.packets.isEmpty() || (!queries.packets.isEmpty() && queries.lead <= bulk.lead);
            Backlog backlog = query ? queries : bulk;
            Backlog other = query ? bulk : queries;
            Aep packet = backlog.packets.remove();
            backlog.bytes -= packet.size();
            backlog.lead = other.packets.isEmpty() ? other.lead : backlog.lead + packet.size();
            sent += packet.size();
            transmit(query ? Connection.Lane.QUERY : Connection.Lane.BULK, packet);
        }
        connection.writable();
    }

    boolean writable(Connection.Lane lane) {
        return lane == Connection.Lane.CONTROL || backlog(lane).bytes < LANE_MARK_BYTES;
    }

    long bytes() {
        return queries.bytes + bulk.bytes;
    }

    void clear() {
        for (Backlog backlog : List.of(queries, bulk)) {
            backlog.packets.clear();
            backlog.bytes = 0;
        }
    }

    private Backlog backlog(Connection.Lane lane) {
        return lane == Connection.Lane.QUERY ? queries : bulk;
    }

    int packets() {
        return queries.packets.size() + bulk.packets.size();
    }
}

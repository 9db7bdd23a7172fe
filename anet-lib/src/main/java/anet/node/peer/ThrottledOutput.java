package anet.node.peer;

import anet.base.RateLimiter;
import anet.base.Units;
import anet.link.LaneQueues;
import anet.module.Connection;
import anet.packet.Aep;
import org.jspecify.annotations.Nullable;

/**
 * Queues a connection's outgoing query and bulk packets while an upload limit, or a rate that a filter or the peer
 * requires, holds them back. The {@link UploadScheduler} decides when the queue may send.
 */
final class ThrottledOutput {
    private static final int HIGH_WATER_MARK_BYTES = 64 << 10;
    private static final int TURN_BYTES = 16 << 10;
    private static final long MAX_BYTES = 16 << 20;

    private final PeerEnvironment environment;
    private final PeerConnection connection;
    private final LaneQueues queues = new LaneQueues();

    /** How many more bytes the query lane has sent than the bulk lane, since one of them was last empty. */
    private long queryLeadBytes;

    private @Nullable RateLimiter limiter;

    ThrottledOutput(PeerEnvironment environment, PeerConnection connection) {
        this.environment = environment;
        this.connection = connection;
    }

    void limit(long bytesPerSecond) {
        if (limiter == null || limiter.bytesPerSecond != bytesPerSecond) {
            limiter = bytesPerSecond == Long.MAX_VALUE
                    ? null
                    : new RateLimiter(Math.max(1, bytesPerSecond), environment.platform.steadyNanos());
        }
    }

    /** Sends or queues the packet. Control packets never wait, but they count towards the limits. */
    void send(Connection.Lane lane, Aep packet) {
        if (lane == Connection.Lane.CONTROL
                || (bytes() == 0 && waitNanos() == 0 && !environment.uploadScheduler.hasWaiters())) {
            transmit(lane, packet);
            return;
        }
        queues.add(lane, packet);
        if (bytes() > MAX_BYTES) {
            clear();
            connection.failLater("more than " + Units.formatSize(MAX_BYTES) + " wait for the upload limit");
        } else {
            environment.uploadScheduler.enqueue(this);
        }
    }

    private void transmit(Connection.Lane lane, Aep packet) {
        connection.transmit(lane, packet);
        if (limiter != null) {
            limiter.spend(packet.size(), environment.platform.steadyNanos());
        }
    }

    long waitNanos() {
        long limited = environment.metering.waitNanos(connection);
        return limiter == null ? limited : Math.max(limited, limiter.waitNanos(environment.platform.steadyNanos()));
    }

    /** Sends a few queued packets, giving the query and bulk lanes equal shares of the bytes. */
    void takeTurn() {
        for (int sent = 0; sent < TURN_BYTES && bytes() > 0; ) {
            boolean query = queues.isEmpty(Connection.Lane.BULK)
                    || (!queues.isEmpty(Connection.Lane.QUERY) && queryLeadBytes <= 0);
            Connection.Lane lane = query ? Connection.Lane.QUERY : Connection.Lane.BULK;
            boolean alone = queues.bytes(lane) == queues.bytes();
            Aep packet = queues.remove(lane);
            queryLeadBytes = alone ? 0 : queryLeadBytes + (query ? packet.size() : -packet.size());
            sent += packet.size();
            transmit(lane, packet);
        }
        connection.writable();
    }

    boolean writable(Connection.Lane lane) {
        return lane == Connection.Lane.CONTROL || queues.bytes(lane) < HIGH_WATER_MARK_BYTES;
    }

    long bytes() {
        return queues.bytes();
    }

    void clear() {
        queues.clear();
    }

    int packets() {
        return queues.packets();
    }
}

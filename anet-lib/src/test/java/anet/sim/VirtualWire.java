package anet.sim;

import anet.link.Wire;
import anet.module.Connection;
import anet.module.LinkLoss;
import anet.packet.Aep;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.Map;
import java.util.Queue;

/**
 * One end of a link in the {@link VirtualNetwork}. It sends packets at the link's speed, the control lane first, and
 * limits the unread bytes to a window.
 */
final class VirtualWire implements Wire {
    private static final int LANE_MARK_BYTES = 256 << 10;
    /** Stands for the sockets' buffers: what may be sent before the other end has read it. */
    private static final int WINDOW_BYTES = 1 << 20;

    private static final long RETRY_NANOS = 200_000_000;

    final SimProcess process;
    final long delayNanos;
    Events events;
    VirtualWire other;

    private final Simulation sim;
    private final String remote;
    private final Map<Connection.Lane, Queue<Aep>> lanes = new EnumMap<>(Connection.Lane.class);
    private final Map<Connection.Lane, Long> laneBytes = new EnumMap<>(Connection.Lane.class);
    /** What has reached the far side of the link, and waits for a partition to end. */
    private final Queue<Runnable> arrived = new ArrayDeque<>();

    private long unreadBytes;
    private long busyUntilNanos;
    private long bytesIn;
    private long bytesOut;
    private boolean retrying;
    private boolean wantsRoom;
    private boolean ended;
    private boolean aborted;

    VirtualWire(Simulation sim, SimProcess process, String remote, long delayNanos) {
        this.sim = sim;
        this.process = process;
        this.remote = remote;
        this.delayNanos = delayNanos;
    }

    boolean isUp() {
        return !ended && process.alive;
    }

    @Override
    public void send(Connection.Lane lane, Aep packet) {
        Aep sent = sim.network.linkTap.sent(process.node, other.process.node, packet);
        lanes.computeIfAbsent(lane, unused -> new ArrayDeque<>()).add(sent);
        laneBytes.merge(lane, (long) sent.size(), Long::sum);
        pump();
    }

    private void pump() {
        lanes.forEach((lane, packets) -> {
            while (!packets.isEmpty() && (unreadBytes < WINDOW_BYTES || lane == Connection.Lane.CONTROL)) {
                Aep packet = packets.remove();
                laneBytes.merge(lane, (long) -packet.size(), Long::sum);
                unreadBytes += packet.size();
                bytesOut += packet.size();
                transmit(packet.size(), () -> deliver(packet));
            }
        });
    }

    private void transmit(int bytes, Runnable arrival) {
        busyUntilNanos = Math.max(busyUntilNanos, sim.nanos()) + bytes * 1_000_000_000L / sim.network.bytesPerSecond;
        sim.after(busyUntilNanos + delayNanos - sim.nanos(), () -> {
            arrived.add(arrival);
            handOver();
        });
    }

    private void handOver() {
        while (!arrived.isEmpty() && !sim.network.blocked.test(process.node, other.process.node)) {
            other.process.execute(arrived.remove());
        }
        if (!arrived.isEmpty() && !retrying && other.isUp()) {
            retrying = true;
            sim.after(RETRY_NANOS, () -> {
                retrying = false;
                handOver();
            });
        }
    }

    private void deliver(Aep packet) {
        if (!other.ended && !aborted) {
            other.bytesIn += packet.size();
            sim.network.observer.arrived(process.node, other.process.node, packet);
            other.events.packet(packet);
        }
        unreadBytes -= packet.size();
        if (wantsRoom || queuedBytes() > 0) {
            process.afterBatch(this::gotRoom);
        }
    }

    private void gotRoom() {
        long before = queuedBytes();
        pump();
        if (wantsRoom && !ended && queuedBytes() < before) {
            wantsRoom = false;
            events.writable();
        }
    }

    @Override
    public boolean writable(Connection.Lane lane) {
        boolean writable = laneBytes.getOrDefault(lane, 0L) < LANE_MARK_BYTES;
        wantsRoom |= !writable;
        return writable;
    }

    @Override
    public void close() {
        if (!ended && other != null) {
            lanes.clear();
            transmit(0, () -> other.lose(LinkLoss.of("the other end closed the link")));
        }
        ended = true;
    }

    @Override
    public void abort() {
        aborted = true;
        close();
    }

    void reset() {
        lose(LinkLoss.of("connection reset"));
        other.lose(LinkLoss.of("connection reset"));
    }

    void lose(LinkLoss loss) {
        process.execute(() -> {
            if (!ended) {
                ended = true;
                events.lost(loss);
            }
        });
    }

    @Override
    public int version() {
        return Math.min(process.node.version, other.process.node.version);
    }

    @Override
    public long bytesIn() {
        return bytesIn;
    }

    @Override
    public long bytesOut() {
        return bytesOut;
    }

    @Override
    public long queuedBytes() {
        long total = 0;
        for (long bytes : laneBytes.values()) {
            total += bytes;
        }
        return total;
    }

    @Override
    public String remote() {
        return remote;
    }

    @Override
    public boolean sameMachine() {
        return false;
    }

    @Override
    public int queuedPackets() {
        return lanes.values().stream().mapToInt(Queue::size).sum();
    }
}

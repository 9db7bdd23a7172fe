package anet.core.query;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import java.time.Duration;

/**
 * Acknowledges to one neighbour the queries that came from it, as runs of sequence numbers. Acknowledgements are
 * selective: a cumulative one would make a query wait for others, and such waits can form a cycle.
 */
final class AckSender implements PendingAck.Source {
    static final int ACK = 1;
    private static final Duration DELAY = Duration.ofMillis(2);
    private static final int PROMPT_BYTES = 32 << 10;

    /**
     * The most that a neighbour may have unacknowledged, as {@link PendingAck#cost} counts. It is less than a {@link
     * QueryBacklog} holds, so that one neighbour cannot fill a backlog.
     */
    static final long MAX_UNACKED_BYTES = 12 << 20;

    private final CoreModule.Context context;
    private final Connection connection;
    private ByteWriter runs = new ByteWriter();
    private long runStart;
    private long runLength;
    private long received;
    private long finished;
    private long unfinishedBytes;
    private int unsentBytes;
    private boolean congested;
    private boolean prompted;
    private boolean scheduled;
    private boolean closed;

    AckSender(CoreModule.Context context, Connection connection) {
        this.context = context;
        this.connection = connection;
    }

    PendingAck issue(int queries, int costBytes, long tick) {
        unfinishedBytes += costBytes;
        received += queries;
        return new PendingAck(this, received - queries, queries, costBytes, tick);
    }

    boolean isFlooding() {
        return unfinishedBytes > MAX_UNACKED_BYTES;
    }

    @Override
    public void finished(PendingAck pending) {
        finished += pending.queries;
        unfinishedBytes -= pending.costBytes;
        congested |= pending.congested;
        if (pending.sequence != runStart + runLength) {
            endRun();
            runStart = pending.sequence;
        }
        runLength += pending.queries;
        unsentBytes += pending.costBytes;
        if (unsentBytes >= PROMPT_BYTES && !prompted) {
            prompted = true;
            context.afterBatch(() -> {
                prompted = false;
                send();
            });
        } else if (!scheduled) {
            scheduled = true;
            context.schedule(DELAY, () -> {
                scheduled = false;
                if (unsentBytes > 0) {
                    send();
                }
            });
        }
    }

    @Override
    public boolean isGone() {
        return closed;
    }

    /**
     * Sends an acknowledgement, even an empty one, while any are owed. The neighbour then knows that this node is
     * waiting for others, and has not stalled.
     */
    void keepAlive() {
        if (finished < received) {
            send();
        }
    }

    /** Stops acknowledging, since this link's sequence numbers mean nothing on a later link. */
    void close() {
        closed = true;
    }

    private void endRun() {
        if (runLength > 0) {
            runs.varint(runStart).varint(runLength);
        }
        runStart += runLength;
        runLength = 0;
    }

    private void send() {
        endRun();
        if (!closed) {
            connection.send(
                    Connection.Lane.CONTROL,
                    Aep.control(
                            PacketType.QUERY_FLOW,
                            new ByteWriter().u8(ACK).flag(congested).raw(runs.toBytes())));
        }
        runs = new ByteWriter();
        unsentBytes = 0;
        congested = false;
    }
}

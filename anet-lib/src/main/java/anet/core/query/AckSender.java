package anet.core.query;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.Bundle;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import java.time.Duration;

/**
 * Confirms to one neighbour the queries that came from it, as runs of their numbers. Receipts are selective: a
 * cumulative one would make a query wait for others, and such waits can form a cycle.
 */
final class AckSender implements PendingAck.Source {
    static final int CONFIRM = 1;
    private static final Duration DELAY = Duration.ofMillis(2);
    private static final int PROMPT_BYTES = 32 << 10;

    /**
     * The most that a neighbour may have unconfirmed, as {@link PendingAck#cost} counts. It is less than an outlet holds, so
     * that one neighbour cannot fill those.
     */
    static final long MAX_UNCONFIRMED_BYTES = 12 << 20;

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

    PendingAck issue(Aep query, long tick) {
        unfinishedBytes += PendingAck.cost(query);
        received += Bundle.count(query);
        return new PendingAck(this, received - Bundle.count(query), query, tick);
    }

    boolean isFlooding() {
        return unfinishedBytes > MAX_UNCONFIRMED_BYTES;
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

    /** Keeps the neighbour from taking a wait for others as this node's stall. */
    void showLife() {
        if (finished < received) {
            send();
        }
    }

    /** The numbers of this link mean nothing on the next. */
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
                            new ByteWriter().u8(CONFIRM).flag(congested).raw(runs.toBytes())));
        }
        runs = new ByteWriter();
        unsentBytes = 0;
        congested = false;
    }
}

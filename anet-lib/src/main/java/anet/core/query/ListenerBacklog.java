package anet.core.query;

import anet.command.Event;
import anet.module.Client;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.Bundle;
import anet.packet.ByteReader;
import anet.packet.PacketType;
import org.jspecify.annotations.Nullable;

/** The backlog of queries for one listening client. The client shows progress by returning flow-control credit. */
final class ListenerBacklog extends QueryBacklog {
    /** A stalled listener is waited for again after it has caught up, or has taken this much. */
    private static final long RECOVERY_BYTES = 1 << 20;

    private final Client client;
    private long missed;
    private long missedByNode;

    private long bytesSinceStall;

    ListenerBacklog(CoreModule.Context context, Client client) {
        super(context);
        this.client = client;
    }

    void consumed() {
        heard(true);
        nodeMissed(0);
        drain();
        if (drained() || bytesSinceStall >= RECOVERY_BYTES) {
            recovered();
        }
    }

    /**
     * Tells the client of queries that never reached this node. A peer decides how often this is called, so the counts
     * are added up until the client has room.
     */
    void nodeMissed(long count) {
        missedByNode += count;
        if (missedByNode > 0 && client.writable()) {
            client.send(new Event.Missed(missedByNode, false));
            missedByNode = 0;
        }
    }

    /**
     * Closes the backlog when the module stops but the client stays. Reports and returns the number of queries lost.
     */
    long abandon() {
        long lost = close();
        missed = lost;
        reportMissed();
        return lost;
    }

    @Override
    boolean ready() {
        return client.writable();
    }

    @Override
    void transmit(Aep query, @Nullable PendingAck pending) {
        ByteReader data = query.data();
        for (int left = Bundle.count(query); left > 0; left--) {
            client.send(
                    new Event.Query(query.service(), query.type() == PacketType.BUNDLE ? data.bytes() : data.rest()));
        }
        bytesSinceStall += PendingAck.cost(query);
        if (pending != null) {
            pending.release();
        }
    }

    @Override
    void missed(Aep query) {
        missed += Bundle.count(query);
    }

    @Override
    void reportMissed() {
        if (missed > 0) {
            client.send(new Event.Missed(missed, true));
        }

        missed = 0;
    }

    @Override
    @Nullable
    Connection connection() {
        return null;
    }

    @Override
    boolean awaitsAcks() {
        return false;
    }

    @Override
    void stalling() {
        bytesSinceStall = 0;
    }

    @Override
    public String toString() {
        return "a listener";
    }
}

package anet.core.query;

import anet.command.Event;
import anet.core.query.question.Subscriptions;
import anet.module.Client;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.Bundle;
import anet.packet.ByteReader;
import anet.packet.PacketType;
import anet.packet.Topics;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The backlog of queries for one listening client. The client shows progress by returning flow-control credit. */
final class ListenerBacklog extends QueryBacklog {
    /** A stalled listener is waited for again after it has caught up, or has taken this much. */
    private static final long RECOVERY_BYTES = 1 << 20;

    private final Client client;
    private final Subscriptions subscriptions;
    private long missed;
    private long missedByNode;

    private long bytesSinceStall;

    ListenerBacklog(CoreModule.Context context, Client client, Subscriptions subscriptions) {
        super(context);
        this.subscriptions = subscriptions;
        this.client = client;
    }

    /** A query's topic is its header field after the id. Empty if it has none. */
    static String topicOf(Aep query) {
        int start = Aep.FIXED_HEADER_BYTES + Long.BYTES;
        return query.type() == PacketType.BUNDLE || query.headerSize() == start
                ? ""
                : Topics.read(new ByteReader(Arrays.copyOfRange(query.bytes(), start, query.headerSize())));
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
        String topic = subscriptions.has(client) ? topicOf(query) : "";
        for (int left = Bundle.count(query); left > 0; left--) {
            Event.Query event =
                    new Event.Query(query.service(), query.type() == PacketType.BUNDLE ? data.bytes() : data.rest());
            client.send(topic.isEmpty() ? event : new Event.OnTopic(topic, event));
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

package anet.core.query;

import static java.util.Objects.requireNonNull;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.Bundle;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The backlog of queries for one neighbour, with the queries that were sent to it and are not yet acknowledged. Both
 * nodes number a link's queries by counting them.
 */
final class PeerBacklog extends QueryBacklog {
    static final int MISSED = 2;
    static final int MAX_MISSED_SERVICES = 65_536;
    /** Leaves room for one more query of any size. */
    private static final long WINDOW_BYTES = AckSender.MAX_UNACKED_BYTES - (256 << 10);

    final AckSender acks;
    final Announcer announcer;
    private final Connection connection;
    private final int maxLag;
    private final UnackedQueries unacked = new UnackedQueries();
    private final Map<Integer, Long> missedByService = new TreeMap<>();
    private long sent;
    private long acked;
    private long sentAtStall;
    private long lag;

    /** @param maxLag how many queries may pass this node while the neighbour is stalled, before the link is dropped */
    PeerBacklog(CoreModule.Context context, Connection connection, int maxLag) {
        super(context);
        this.connection = connection;
        this.maxLag = maxLag;
        this.acks = new AckSender(context, connection);
        this.announcer = new Announcer(context, connection);
    }

    /**
     * Counts the queries that pass while the neighbour is stalled, and drops the link at the limit. Otherwise the
     * neighbour could forward old queries after all nodes have forgotten their ids, and they would be delivered twice.
     */
    void passing(int queries) {
        lag += stalled() ? queries : 0;
        if (stalled() && lag >= maxLag && lag - queries < maxLag) {
            context.reportBroken(connection, "it is stalled, and " + maxLag + " queries behind");
        }
    }

    /**
     * Reads an acknowledgement from the neighbour's {@link AckSender}. An empty acknowledgement shows that the
     * neighbour is alive, and waiting for others.
     */
    void acknowledged(ByteReader in) {
        boolean congested = in.flag();
        heard(in.remaining() > 0);
        while (in.remaining() > 0) {
            long first = in.varint();
            long count = in.varint();
            if (count > sent - acked || first > sent - count) {
                throw new MalformedException("it acknowledges queries that were never sent");
            }
            acked += count;
            announcer.acknowledged(first, count);
            for (long sequence = first; sequence < first + count && !unacked.isEmpty(); sequence++) {
                PendingAck pending = unacked.remove(sequence);
                if (pending != null) {
                    pending.congested |= congested;
                    pending.release();
                }
            }
        }

        if (acked >= sentAtStall) {
            recovered();
        }
        drain();
    }

    /** Sends the announced queries that the neighbour asks for. They have had their turn in the backlog. */
    void requested(ByteReader in) {
        while (in.remaining() > 0) {
            Aep query = announcer.take(in.varint());
            long expected = sent + Bundle.count(query);
            sendWhole(query, null);
            if (sent != expected) {
                context.reportBroken(connection, "a new filter keeps back a query that was announced");
            }
        }
    }

    @Override
    boolean ready() {
        return Math.max(unacked.bytes(), announcer.keptBytes()) < WINDOW_BYTES
                && connection.writable(Connection.Lane.QUERY);
    }

    @Override
    void transmit(Aep query, @Nullable PendingAck pending) {
        if (pending != null && announcer.takes(query)) {
            announcer.announce(sent, query);
            unacked.put(sent, query, pending);
            sent += Bundle.count(query);
        } else {
            sendWhole(query, pending);
        }
    }

    private void sendWhole(Aep query, @Nullable PendingAck pending) {
        announcer.flush();
        if (query.type() == PacketType.BUNDLE && !connection.takesBundles()) {
            Bundle.split(query).forEach(part -> sendWhole(part, pending == null ? null : pending.hold()));
            Optional.ofNullable(pending).ifPresent(PendingAck::release);
            return;
        }
        boolean passed = connection.send(Connection.Lane.QUERY, query);
        if (pending != null && passed) {
            unacked.put(sent, query, pending);
        } else if (pending != null) {
            pending.release();
        }
        sent += passed ? Bundle.count(query) : 0;
    }

    @Override
    void missed(Aep query) {
        missedByService.merge(query.service(), (long) Bundle.count(query), Long::sum);
    }

    @Override
    void reportMissed() {
        if (!missedByService.isEmpty()) {
            ByteWriter notice = new ByteWriter()
                    .u8(MISSED)
                    .list(
                            missedByService.entrySet(),
                            (out, missed) -> out.u16(missed.getKey()).varint(missed.getValue()));
            connection.send(Connection.Lane.CONTROL, Aep.control(PacketType.QUERY_FLOW, notice));
            missedByService.clear();
        }
    }

    @Override
    Connection connection() {
        return connection;
    }

    @Override
    boolean awaitsAcks() {
        return !unacked.isEmpty();
    }

    @Override
    void stalling() {
        sentAtStall = sent;
        lag = 0;
        unacked.releaseAll();
    }

    @Override
    void tick(int graceTicks) {
        super.tick(graceTicks);
        acks.keepAlive();
        reportMissed();
    }

    @Override
    long close() {
        acks.close();
        announcer.close();
        return super.close() + sent - acked;
    }

    @Override
    public String toString() {
        return "peer " + requireNonNull(connection.peer()).brief();
    }
}

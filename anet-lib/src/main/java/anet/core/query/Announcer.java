package anet.core.query;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.Bundle;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Sends one neighbour the ids of queries in place of the queries, from the size that the neighbour has chosen. It keeps
 * each such query until the neighbour asks for it or acknowledges it. {@link PeerInbox} is the other end.
 */
final class Announcer {
    static final int ANNOUNCE = 3;

    /** Until a neighbour chooses otherwise, a packet of this size is announced. No bundle is that large. */
    static final int LARGE_BYTES = 12 << 10;

    /** A smaller packet is not worth it, and would be charged far less than the memory that its announcement takes. */
    static final int SMALLEST_BYTES = 128;

    static final int NEVER = Integer.MAX_VALUE;

    private static final int FIRST_VERSION = 3;
    private static final int MAX_MESSAGE_BYTES = 16 << 10;

    private final CoreModule.Context context;
    private final Connection connection;

    /** By the sequence number of the packet's first query. */
    private final NavigableMap<Long, Aep> kept = new TreeMap<>();

    private @Nullable ByteWriter unsent;
    private long keptBytes;
    private int fromBytes;

    Announcer(CoreModule.Context context, Connection connection) {
        this.context = context;
        this.connection = connection;
        this.fromBytes = isSpokenBy(connection) ? LARGE_BYTES : NEVER;
    }

    static boolean isSpokenBy(Connection connection) {
        return connection.protocolVersion() >= FIRST_VERSION;
    }

    void announceFrom(int bytes) {
        fromBytes = bytes;
    }

    /** A filter must see a query to judge it, and a later copy of one with a hop limit may have further to go. */
    boolean takes(Aep query) {
        return query.size() >= Math.max(fromBytes, SMALLEST_BYTES)
                && query.ttl() == Aep.MAX_TTL
                && query.format().value() == 0
                && connection.takesBundles();
    }

    void announce(long sequence, Aep query) {
        if (unsent == null) {
            unsent = new ByteWriter().u8(ANNOUNCE);
            context.afterBatch(this::flush);
        }
        unsent.i64(query.fields().i64()).u8(Bundle.count(query)).varint(query.size());
        kept.put(sequence, query);
        keptBytes += PendingAck.cost(query);
        if (unsent.size() > MAX_MESSAGE_BYTES) {
            flush();
        }
    }

    /** Announcements are numbered with the queries, so this must run before any query is sent. */
    void flush() {
        if (unsent != null) {
            connection.send(Connection.Lane.QUERY, Aep.control(PacketType.QUERY_FLOW, unsent));
            unsent = null;
        }
    }

    /** Gives out a query that the neighbour asks for, once. */
    Aep take(long sequence) {
        Aep query = kept.remove(sequence);
        if (query == null) {
            throw new MalformedException("it asks for a query that was not announced");
        }
        keptBytes -= PendingAck.cost(query);
        return query;
    }

    void acknowledged(long first, long count) {
        if (!kept.isEmpty()) {
            Collection<Aep> done = kept.subMap(first, first + count).values();
            done.forEach(query -> keptBytes -= PendingAck.cost(query));
            done.clear();
        }
    }

    long keptBytes() {
        return keptBytes;
    }

    /** The connection may open again, with a link that knows nothing of these. */
    void close() {
        unsent = null;
    }
}

package anet.core.query;

import anet.packet.Aep;
import anet.packet.Bundle;

/**
 * Counts the acknowledgements that a query or a bundle still awaits before this node acknowledges it upstream. Each
 * backlog that takes the query calls {@link #hold}, and the last {@link #release} tells the query's source.
 */
final class PendingAck {
    /** What a queued query takes in memory beyond its bytes. */
    private static final int OVERHEAD_BYTES = 64;

    private static final int QUERY_HEADER_BYTES = Aep.FIXED_HEADER_BYTES + Long.BYTES;

    /** The neighbour or local sender that a query came from, and that waits for its acknowledgement. */
    interface Source {
        void finished(PendingAck pending);

        /** Whether the source is a link that has ended. */
        default boolean isGone() {
            return false;
        }
    }

    /** The query's number among the queries from its source. */
    final long sequence;

    final int queries;
    final int costBytes;
    final long issuedTick;
    /** Whether the query met a long backlog, on this node or further on. */
    boolean congested;

    final Source source;
    private int holders = 1;

    /** The caller is the first holder. */
    PendingAck(Source source, long sequence, Aep query, long issuedTick) {
        this(source, sequence, Bundle.count(query), cost(query), issuedTick);
    }

    PendingAck(Source source, long sequence, int queries, int costBytes, long issuedTick) {
        this.source = source;
        this.sequence = sequence;
        this.queries = queries;
        this.costBytes = costBytes;
        this.issuedTick = issuedTick;
    }

    /** A bundle costs at least what its queries do, since it may be split at any time. */
    static int cost(Aep query) {
        return cost(Bundle.count(query), query.size());
    }

    static int cost(int queries, int packetBytes) {
        return packetBytes + OVERHEAD_BYTES + (queries - 1) * (QUERY_HEADER_BYTES + OVERHEAD_BYTES);
    }

    PendingAck hold() {
        holders++;
        return this;
    }

    void release() {
        if (--holders == 0) {
            source.finished(this);
        }
    }
}

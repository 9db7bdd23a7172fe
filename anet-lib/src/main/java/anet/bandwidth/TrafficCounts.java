package anet.bandwidth;

import anet.base.Json;
import anet.module.Connection;

/** The packet, byte, overhead and drop counters that {@link Meter} keeps for one connection, cluster or service. */
final class TrafficCounts {
    long packetsIn;
    long bytesIn;
    long packetsOut;
    long bytesOut;
    long overheadIn;
    long overheadOut;
    long dropped;

    void add(boolean incoming, int bytes) {
        if (incoming) {
            packetsIn++;
            bytesIn += bytes;
        } else {
            packetsOut++;
            bytesOut += bytes;
        }
    }

    TrafficCounts add(TrafficCounts other) {
        packetsIn += other.packetsIn;
        bytesIn += other.bytesIn;
        packetsOut += other.packetsOut;
        bytesOut += other.bytesOut;
        overheadIn += other.overheadIn;
        overheadOut += other.overheadOut;
        dropped += other.dropped;
        return this;
    }

    /** Sets the overhead to the bytes that the connection's wire carried beyond the packets themselves. */
    TrafficCounts updateOverhead(Connection connection) {
        overheadIn = Math.max(0, connection.bytesIn() - bytesIn);
        overheadOut = Math.max(0, connection.bytesOut() - bytesOut);
        return this;
    }

    /** Sets a service's overhead in proportion to its share of all bytes, because services share TLS records. */
    TrafficCounts apportionOverhead(TrafficCounts total) {
        overheadIn = Math.round((double) total.overheadIn * bytesIn / Math.max(1, total.bytesIn));
        overheadOut = Math.round((double) total.overheadOut * bytesOut / Math.max(1, total.bytesOut));
        return this;
    }

    Json toJson(Json json) {
        return json.put("packetsIn", packetsIn)
                .put("bytesIn", bytesIn)
                .put("packetsOut", packetsOut)
                .put("bytesOut", bytesOut)
                .put("overheadIn", overheadIn)
                .put("overheadOut", overheadOut)
                .put("dropped", dropped);
    }
}

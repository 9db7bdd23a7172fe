package anet.core.query;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.PacketType;

/**
 * Tells one neighbour which queries to announce in place of sending them. Under load, a link that nearly always brings
 * a query first carries all whole, and any other only ids. A quiet link carries all but large queries whole.
 */
final class LinkPreference {
    static final int ANNOUNCE_FROM = 5;

    /** A link that brings less than this in a tick is quiet. */
    private static final int QUIET_BYTES = 4 << 10;

    /** The choice is made anew once this many packets, and this many bytes, have come. */
    private static final int SAMPLE_PACKETS = 16;

    private static final int SAMPLE_BYTES = 32 << 10;

    private final CoreModule.Context context;
    private final Connection connection;
    private int fromBytes = Announcer.LARGE_BYTES;
    private long tickBytes;
    private long sampleBytes;
    private long lateBytes;
    private int samplePackets;

    LinkPreference(CoreModule.Context context, Connection connection) {
        this.context = context;
        this.connection = connection;
        choose(fromBytes);
    }

    /** @param late whether this node has the query, or has asked another neighbour for it */
    void brought(int bytes, boolean late) {
        tickBytes += bytes;
        sampleBytes += bytes;
        lateBytes += late ? bytes : 0;
        if (++samplePackets >= SAMPLE_PACKETS && sampleBytes >= SAMPLE_BYTES) {
            // The gap between the two shares keeps a link from changing to and fro.
            choose(lateBytes <= sampleBytes / (fromBytes == Announcer.NEVER ? 4 : 16) ? Announcer.NEVER : 0);
        }
    }

    void tick() {
        if (tickBytes < QUIET_BYTES) {
            choose(Announcer.LARGE_BYTES);
        }
        tickBytes = 0;
    }

    /** What a filter drops is never marked as seen, so a node with one would ask each neighbour for it in turn. */
    private void choose(int wanted) {
        int bytes = context.hasFilter() ? Announcer.NEVER : wanted;
        if (bytes != fromBytes && Announcer.isSpokenBy(connection)) {
            connection.send(
                    Connection.Lane.CONTROL,
                    Aep.control(
                            PacketType.QUERY_FLOW,
                            new ByteWriter().u8(ANNOUNCE_FROM).varint(bytes)));
        }
        fromBytes = bytes;
        sampleBytes = 0;
        lateBytes = 0;
        samplePackets = 0;
    }
}

package anet.packet;

import java.util.ArrayList;
import java.util.List;

/**
 * Builds, checks and splits bundles. A bundle is one packet that carries several queries of one service with
 * consecutive ids. It is only a shorter encoding: any node may split a bundle, and its queries stay the same.
 *
 * <pre>fields: u64 first id, u8 count; data: that many of varint length, bytes</pre>
 */
public final class Bundle {
    /** The query ids in a bundle differ in their last five bits only, and these bits are 0 in the first id. */
    public static final int MAX_QUERIES = 32;

    public static final int MAX_DATA_BYTES = 16 << 10;

    private static final int FIELD_BYTES = Long.BYTES + 1;

    private Bundle() {}

    /** @param random the random bits from which the query ids are made */
    public static Aep of(int service, long random, List<byte[]> payloads, int ttl) {
        int bytes = 0;
        for (byte[] payload : payloads) {
            bytes += ByteWriter.varintBytes(payload.length) + payload.length;
        }
        ByteWriter out = Aep.begin(PacketType.BUNDLE, service, FormatTag.NULL, ttl, FIELD_BYTES, bytes);
        out.i64(random & -MAX_QUERIES).u8(payloads.size());
        payloads.forEach(out::bytes);
        return Aep.parse(out.toBytes());
    }

    /** The number of queries in a packet that is a query, or a bundle that has been checked. */
    public static int count(Aep packet) {
        return packet.type() == PacketType.BUNDLE ? packet.bytes()[Aep.FIXED_HEADER_BYTES + Long.BYTES] : 1;
    }

    /** @throws MalformedException unless the packet is a bundle as this class writes them */
    public static void check(Aep bundle) {
        ByteReader data = bundle.data();
        if (bundle.type() != PacketType.BUNDLE
                || bundle.headerSize() < Aep.FIXED_HEADER_BYTES + FIELD_BYTES
                || bundle.format().value() != 0
                || data.remaining() > MAX_DATA_BYTES
                || count(bundle) < 1
                || count(bundle) > MAX_QUERIES
                || bundle.fields().i64() % MAX_QUERIES != 0) {
            throw new MalformedException("a bundle of queries has an impossible header or size");
        }
        for (int left = count(bundle); left > 0; left--) {
            data.skip(data.count(MAX_DATA_BYTES));
        }
    }

    /** Header fields of later versions are not copied from the bundle to its queries. */
    public static List<Aep> split(Aep bundle) {
        long id = bundle.fields().i64();
        ByteReader data = bundle.data();
        List<Aep> queries = new ArrayList<>();
        for (int index = 0; index < count(bundle); index++) {
            queries.add(Aep.of(
                    new Aip(
                            PacketType.QUERY,
                            bundle.service(),
                            FormatTag.NULL,
                            new ByteWriter(Long.BYTES).i64(id + index).toBytes(),
                            data.bytes()),
                    bundle.ttl()));
        }
        return queries;
    }
}

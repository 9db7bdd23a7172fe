package anet.core.staticdata.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.module.Table;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.io.IOException;
import java.util.Arrays;

/** What the store holds, kept in one row. Bytes are those of records and chunks, without the database's own. */
public final class StoreUsage {
    private static final byte[] KEY = "usage".getBytes(US_ASCII);

    /** Clients' records, with the markers of deleted and expired ones. */
    public long records;

    public long bytes;

    static StoreUsage read(Table meta) throws IOException {
        StoreUsage usage = new StoreUsage();
        byte[] row = meta.get(KEY);
        if (row != null) {
            ByteReader in = new ByteReader(row);
            usage.records = in.i64();
            usage.bytes = in.i64();
        }
        return usage;
    }

    void write(Table meta) throws IOException {
        byte[] row = new ByteWriter().i64(records).i64(bytes).toBytes();
        if (!Arrays.equals(row, meta.get(KEY))) {
            meta.put(KEY, row);
        }
    }
}

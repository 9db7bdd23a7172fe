package anet.core.staticdata.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.module.Table;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.io.IOException;
import java.util.Arrays;

/**
 * The number of records and bytes that the store holds, kept in one row for the quota and the status. The bytes are
 * those of records and chunks, without the database's overhead.
 */
public final class StoreUsage {
    private static final byte[] KEY = "usage".getBytes(US_ASCII);

    /** The number of clients' records, including the tombstones of deleted and expired records. */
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

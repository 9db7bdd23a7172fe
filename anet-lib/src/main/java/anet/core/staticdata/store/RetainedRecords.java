package anet.core.staticdata.store;

import anet.core.staticdata.chunk.ChunkStore;
import anet.crypto.Sha256;
import anet.module.Storage;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Files and manifests that are not the current record of their name: those of earlier releases, and those that are staged
 * for a new one. They belong to this node alone and are never offered. They are found by name and hash.
 */
public final class RetainedRecords {
    /** Maps scope, service, name and the value's hash to the replacing version and the record. */
    static final String TABLE = "retained";

    /** An index of the replaced ones by the replacing version, whose values are the time of the replacement on this node. */
    static final String ORDER = "retained_order";

    /** The replacing version of a staged record. Its scope is the private one, and that of any other is its cluster. */
    private static final long STAGED = 0;

    /** @param key the row's key in the index */
    public record Row(byte[] key, String scope, int service, RecordName name, long replacedBy, long replacedMillis) {
        public boolean isStaged() {
            return replacedBy == STAGED;
        }
    }

    private final StoreTransaction transaction;

    RetainedRecords(StoreTransaction transaction) {
        this.transaction = transaction;
    }

    private static byte[] key(String scope, int service, RecordName name, String sha256) {
        return TableKeys.join(
                StoreTransaction.key(scope, service, name), HexFormat.of().parseHex(sha256));
    }

    private static byte[] orderKey(long replacedBy, byte[] key) {
        return new ByteWriter().i64(replacedBy).raw(key).toBytes();
    }

    public void stage(StaticRecord record) throws IOException {
        add(ChunkStore.PRIVATE, record, STAGED);
    }

    /** Keeps a record as history. A peer may send version 0, which must not pass for {@link #STAGED}. */
    void keep(String cluster, StaticRecord record, long replacedBy) throws IOException {
        add(cluster, record, Math.max(STAGED + 1, replacedBy));
    }

    public void unstage(RecordInfo info) throws IOException {
        drop(key(ChunkStore.PRIVATE, info.service(), info.name(), info.sha256()));
    }

    private void add(String scope, StaticRecord record, long replacedBy) throws IOException {
        byte[] key = key(
                scope,
                record.info().service(),
                record.info().name(),
                record.info().sha256());
        transaction.account(scope, record, 1);
        drop(key);
        transaction
                .table(TABLE)
                .put(key, TableKeys.join(new ByteWriter().i64(replacedBy).toBytes(), record.bytes()));
        if (replacedBy != STAGED) {
            transaction
                    .table(ORDER)
                    .put(
                            orderKey(replacedBy, key),
                            new ByteWriter().i64(transaction.now).toBytes());
        }
    }

    public boolean has(String scope, int service, RecordName name, String sha256) throws IOException {
        byte[] key = key(scope, service, name, sha256);
        return Arrays.equals(transaction.table(TABLE).floorKey(key), key);
    }

    public @Nullable StaticRecord find(String scope, int service, RecordName name, String sha256) throws IOException {
        byte[] row = transaction.table(TABLE).get(key(scope, service, name, sha256));
        return row == null ? null : parse(row);
    }

    /** Every retained record of that name. */
    public List<StaticRecord> versions(String scope, int service, RecordName name) throws IOException {
        byte[] prefix = StoreTransaction.key(scope, service, name);
        byte[] aboveAnyHash = new byte[Sha256.BYTES + 1];
        Arrays.fill(aboveAnyHash, (byte) 0xFF);
        List<StaticRecord> found = new ArrayList<>();
        transaction
                .table(TABLE)
                .scan(prefix, TableKeys.join(prefix, aboveAnyHash), (key, row) -> found.add(parse(row)));
        return found;
    }

    private static StaticRecord parse(byte[] row) throws Storage.DamagedException {
        return ItemSet.parseStored(new ByteReader(row, Long.BYTES).rest());
    }

    /** Staged rows come first, and then those that were replaced longest ago. */
    public List<Row> page(byte[] from, int limit) throws IOException {
        List<Row> rows = new ArrayList<>();
        if (Arrays.compareUnsigned(from, orderKey(STAGED + 1, new byte[0])) < 0) {
            byte[] scope = TableKeys.cluster(ChunkStore.PRIVATE);
            transaction
                    .table(TABLE)
                    .scanKeys(
                            from.length > Long.BYTES ? new ByteReader(from, Long.BYTES).rest() : scope,
                            new byte[] {1},
                            (key, unused) -> rows.add(row(orderKey(STAGED, key), 0)) && rows.size() < limit);
        }
        if (rows.size() < limit) {
            transaction
                    .table(ORDER)
                    .scan(
                            from,
                            Range.ALL.to(),
                            (orderKey, time) ->
                                    rows.add(row(orderKey, new ByteReader(time).i64())) && rows.size() < limit);
        }
        return rows;
    }

    private static Row row(byte[] orderKey, long replacedMillis) {
        byte[] key = new ByteReader(orderKey, Long.BYTES).rest();
        String scope = TableKeys.clusterOf(key);
        ByteReader in = new ByteReader(key, TableKeys.cluster(scope).length);
        return new Row(
                orderKey,
                scope,
                in.u16(),
                TableKeys.parseName(key, in.position(), false),
                new ByteReader(orderKey).i64(),
                replacedMillis);
    }

    public void drop(Row row) throws IOException {
        drop(new ByteReader(row.key, Long.BYTES).rest());
        transaction.table(ORDER).delete(row.key);
    }

    private void drop(byte[] key) throws IOException {
        byte[] row = transaction.table(TABLE).get(key);
        if (row != null) {
            transaction.account(TableKeys.clusterOf(key), parse(row), -1);
            transaction.table(TABLE).delete(key);
            long replacedBy = new ByteReader(row).i64();
            if (replacedBy != STAGED) {
                transaction.table(ORDER).delete(orderKey(replacedBy, key));
            }
        }
    }

    /** Drops some of the oldest history, and returns whether there was any. */
    public boolean dropOldest(int limit) throws IOException {
        List<Row> oldest = page(orderKey(STAGED + 1, new byte[0]), limit);
        for (Row row : oldest) {
            drop(row);
        }
        return !oldest.isEmpty();
    }
}

package anet.core.staticdata.store;

import anet.module.Table;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lists the records that a cluster holds without their whole value: those that were emptied at their expiry, and those
 * with a damaged chunk. Reconciliation cannot find them, because they have the same id as the complete record.
 */
public final class IncompleteRecords {
    /** The keys are the time until which the value is wanted, the item and the cluster; the values are empty. */
    static final String TABLE = "emptied";

    /** The time in the key of a damaged record, whose value is wanted for as long as the record is held. */
    private static final long DAMAGED = Long.MAX_VALUE;

    private static final byte[] FIRST_DAMAGED = new ByteWriter().i64(DAMAGED).toBytes();

    /**
     * One page of a search.
     *
     * @param next where the following page starts; null after the last
     */
    public record Page(List<Item> items, byte @Nullable [] next) {}

    private final Table table;
    private final long now;
    private @Nullable Boolean anyDamaged;

    IncompleteRecords(Table table, long now) {
        this.table = table;
        this.now = now;
    }

    void addEmptied(String cluster, StaticRecord record) throws IOException {
        table.put(TableKeys.expiry(cluster, record), new byte[0]);
    }

    public void addDamaged(String cluster, StaticRecord record) throws IOException {
        table.put(TableKeys.timed(DAMAGED, cluster, record), new byte[0]);
        anyDamaged = true;
    }

    /** Forgets a record that has gone, or is complete again. */
    void remove(String cluster, StaticRecord record) throws IOException {
        if (record.isEmptied()) {
            table.delete(TableKeys.expiry(cluster, record));
        } else if (isDamaged(cluster, record)) {
            table.delete(TableKeys.timed(DAMAGED, cluster, record));
        }
    }

    boolean isDamaged(String cluster, StaticRecord record) throws IOException {
        return record.info().size() > StaticRecord.MAX_INLINE_BYTES
                && anyDamaged()
                && table.get(TableKeys.timed(DAMAGED, cluster, record)) != null;
    }

    /** Whether the record is listed as damaged in any of the clusters. */
    public boolean isDamaged(List<String> clusters, StaticRecord record) throws IOException {
        for (String cluster : clusters) {
            if (isDamaged(cluster, record)) {
                return true;
            }
        }
        return false;
    }

    boolean anyDamaged() throws IOException {
        if (anyDamaged == null) {
            byte[] last = table.floorKey(Range.ALL.to());
            anyDamaged = last != null && Arrays.compareUnsigned(last, FIRST_DAMAGED) >= 0;
        }
        return anyDamaged;
    }

    /**
     * Up to {@code limit} of a cluster's records that are to be fetched again: the damaged ones, and those that were
     * emptied although their expiry is still in the future, which happens when the clock has been set back.
     *
     * @param from empty for the first page
     */
    public Page wanted(String cluster, byte[] from, int limit) throws IOException {
        List<byte[]> keys = new ArrayList<>();
        table.scanKeys(
                from.length > 0 ? from : new ByteWriter().i64(now + 1).toBytes(),
                Range.ALL.to(),
                (key, unused) ->
                        !new ByteReader(key, Long.BYTES + Item.BYTES).text().equals(cluster)
                                || (keys.add(key) && keys.size() < limit));
        return new Page(
                keys.stream()
                        .map(key -> new Item(new ByteReader(key, Long.BYTES).raw(Item.BYTES)))
                        .toList(),
                keys.size() < limit ? null : TableKeys.next(keys.get(limit - 1)));
    }
}

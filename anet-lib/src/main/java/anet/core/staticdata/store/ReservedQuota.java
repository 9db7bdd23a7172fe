package anet.core.staticdata.store;

import static java.util.Objects.requireNonNull;

import anet.module.Storage;
import anet.packet.NodeId;
import anet.packet.Services;
import anet.record.RecordInfo;
import anet.record.ReservedRecords;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/**
 * Keeps one cluster's records on the reserved services within a bound. Any member can make any number of keys, and with each
 * a descriptor, so the bound for each key is not enough. Records that go leave no tombstone: a descriptor that comes back
 * does no harm.
 */
public final class ReservedQuota {
    /** A descriptor with eight links counts for about 900 bytes. */
    public static final long MAX_BYTES = 32 << 20;

    /** What a record takes in the indexes, roughly. */
    private static final int OVERHEAD_BYTES = 512;

    /**
     * What a sweep has removed.
     *
     * @param unfinished whether it stopped before it had seen every record
     */
    public record Sweep(List<Item> removed, boolean unfinished) {}

    /** @param rank the highest goes first */
    private record Candidate(Item item, int cost, long rank) {}

    private ReservedQuota() {}

    public static int cost(StaticRecord record) {
        return record.bytes().length + OVERHEAD_BYTES;
    }

    /**
     * Removes the records of undefined kinds, which an earlier version may have stored, and the descriptors beyond the bound.
     * Expired ones go first, then those that expire last: an honest one lasts two days, so a flood has to go on to keep it out.
     *
     * @param kept the nodes whose descriptors stay in any case
     */
    public static Sweep sweep(StoreTransaction transaction, String cluster, Set<NodeId> kept) throws IOException {
        List<Candidate> candidates = new ArrayList<>();
        List<Item> removed = new ArrayList<>();
        long[] seenBytes = {0};
        transaction
                .table(StoreTransaction.NAMES)
                .scan(
                        StoreTransaction.scope(cluster, Services.LAST + 1),
                        StoreTransaction.scope(cluster, Services.CONTROL),
                        (name, key) -> {
                            Item item = new Item(key);
                            StaticRecord record = held(transaction, cluster, item);
                            RecordInfo info = record.info();
                            seenBytes[0] += cost(record);
                            if (ReservedRecords.isUndefined(info)) {
                                removed.add(item);
                            } else if (!kept.contains(
                                    requireNonNull(info.name().publisher()).nodeId())) {
                                candidates.add(new Candidate(
                                        item,
                                        cost(record),
                                        record.isLive(transaction.now)
                                                ? requireNonNull(info.expires()).toEpochMilli()
                                                : Long.MAX_VALUE));
                            }
                            return seenBytes[0] < 2 * MAX_BYTES;
                        });
        candidates.sort(Comparator.comparingLong(Candidate::rank));
        long bytes = 0;
        for (Candidate candidate : candidates) {
            bytes += candidate.cost;
            if (bytes > MAX_BYTES) {
                removed.add(candidate.item);
            }
        }
        for (Item item : removed) {
            transaction.forget(cluster, held(transaction, cluster, item));
        }
        return new Sweep(removed, seenBytes[0] >= 2 * MAX_BYTES && !removed.isEmpty());
    }

    private static StaticRecord held(StoreTransaction transaction, String cluster, Item item) throws IOException {
        StaticRecord record = transaction.items(cluster).get(item);
        if (record == null) {
            throw new Storage.DamagedException("a record on a reserved service is missing");
        }
        return record;
    }
}

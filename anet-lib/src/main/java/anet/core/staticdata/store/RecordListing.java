package anet.core.staticdata.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.command.Reply;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.Services;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.record.manifest.Manifest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Reads one page of the records that match a filter, in the order of their keys, merged over a group's clusters. */
public final class RecordListing {
    /** Names looked at per page and cluster. With the longest keys, a page still fits a frame. */
    private static final int PAGE_NAMES = 500;

    private final StoreTransaction transaction;
    private final int service;
    private final RecordFilter filter;
    private final @Nullable RecordName after;

    public RecordListing(StoreTransaction transaction, int service, RecordFilter filter, @Nullable RecordName after) {
        this.transaction = transaction;
        this.service = service;
        this.filter = filter;
        this.after = after;
    }

    /** @param withDeleted whether tombstones are listed too; expired records are then listed as deleted */
    public Reply.Page page(List<String> clusters, boolean withDeleted) throws IOException {
        TreeMap<byte[], RecordName> names = new TreeMap<>(Arrays::compareUnsigned);
        for (String cluster : clusters) {
            names(cluster).forEach(name -> names.put(TableKeys.name(name, false), name));
        }
        List<RecordName> looked = names.values().stream().limit(PAGE_NAMES).toList();
        List<RecordInfo> found = new ArrayList<>();
        for (RecordName name : looked) {
            StaticRecord record = filter.matches(name) && !Manifest.isNameOfOne(name)
                    ? transaction.visible(clusters, service, name)
                    : null;
            if (record != null && (withDeleted || record.isLive(transaction.now))) {
                found.add(
                        record.isLive(transaction.now)
                                ? record.info()
                                : record.info().asDeleted());
            }
        }
        return new Reply.Page(
                found,
                looked.size() < PAGE_NAMES
                        ? new byte[0]
                        : looked.get(PAGE_NAMES - 1).write(new ByteWriter()).toBytes());
    }

    private List<RecordName> names(String cluster) throws IOException {
        String primary = filter.primary();
        String secondary = filter.secondary();
        boolean swapped = primary == null && secondary != null && !secondary.isEmpty();
        byte[] scope = StoreTransaction.scope(cluster, service);
        ByteWriter prefix = new ByteWriter().raw(scope);
        if (primary == null) {
            (swapped ? TableKeys.text(prefix, requireNonNull(secondary)) : prefix)
                    .raw(filter.prefix().getBytes(UTF_8));
        } else if (secondary == null) {
            TableKeys.text(prefix, primary);
        } else {
            TableKeys.text(TableKeys.text(prefix, primary), secondary);
        }
        byte[] from = after == null
                ? prefix.toBytes()
                : TableKeys.next(TableKeys.join(scope, TableKeys.name(after, swapped)));
        List<RecordName> names = new ArrayList<>();
        transaction
                .table(swapped ? StoreTransaction.SECONDARIES : StoreTransaction.NAMES)
                .scanKeys(
                        from,
                        TableKeys.end(prefix.toBytes()),
                        (key, unused) -> names.add(TableKeys.parseName(key, scope.length, swapped))
                                && names.size() < PAGE_NAMES);
        return names;
    }

    /** The clients' services on which any of the clusters has a record or a tombstone. */
    public static SortedSet<Integer> services(StoreTransaction transaction, List<String> clusters) throws IOException {
        SortedSet<Integer> services = new TreeSet<>();
        for (String cluster : clusters) {
            byte[] prefix = TableKeys.cluster(cluster);
            byte[] key = transaction
                    .table(StoreTransaction.NAMES)
                    .floorKey(StoreTransaction.scope(cluster, Services.LAST + 1));
            while (key != null && Arrays.compareUnsigned(key, prefix) > 0) {
                int service = new ByteReader(key, prefix.length).u16();
                services.add(service);
                key = transaction.table(StoreTransaction.NAMES).floorKey(StoreTransaction.scope(cluster, service));
            }
        }
        return services;
    }
}

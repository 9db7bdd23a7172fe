package anet.core.staticdata;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.command.Reply;
import anet.packet.ByteWriter;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One page of the records that match a filter, in the order of their keys, merged over a group's clusters. */
final class Listing {
    /** Names looked at per page and cluster. With the longest keys, a page still fits a frame. */
    private static final int PAGE_NAMES = 500;

    private final Ledger ledger;
    private final int service;
    private final RecordFilter filter;
    private final @Nullable RecordName after;

    Listing(Ledger ledger, int service, RecordFilter filter, @Nullable RecordName after) {
        this.ledger = ledger;
        this.service = service;
        this.filter = filter;
        this.after = after;
    }

    /** @param withDeleted whether markers are listed too, those of expired records as deleted */
    Reply.Page page(List<String> clusters, boolean withDeleted) throws IOException {
        TreeMap<byte[], RecordName> names = new TreeMap<>(Arrays::compareUnsigned);
        for (String cluster : clusters) {
            names(cluster).forEach(name -> names.put(Keys.name(name, false), name));
        }
        List<RecordName> looked = names.values().stream().limit(PAGE_NAMES).toList();
        List<RecordInfo> found = new ArrayList<>();
        for (RecordName name : looked) {
            StaticRecord record = filter.matches(name) ? ledger.visible(clusters, service, name) : null;
            if (record != null && (withDeleted || record.isLive(ledger.now))) {
                found.add(
                        record.isLive(ledger.now)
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
        byte[] scope = Ledger.scope(cluster, service);
        ByteWriter prefix = new ByteWriter().raw(scope);
        if (primary == null) {
            (swapped ? Keys.text(prefix, requireNonNull(secondary)) : prefix)
                    .raw(filter.prefix().getBytes(UTF_8));
        } else if (secondary == null) {
            Keys.text(prefix, primary);
        } else {
            Keys.text(Keys.text(prefix, primary), secondary);
        }
        byte[] from = after == null ? prefix.toBytes() : Keys.next(Keys.join(scope, Keys.name(after, swapped)));
        List<RecordName> names = new ArrayList<>();
        ledger.table(swapped ? Ledger.SECONDARIES : Ledger.NAMES)
                .scanKeys(
                        from,
                        Keys.end(prefix.toBytes()),
                        (key, unused) ->
                                names.add(Keys.parseName(key, scope.length, swapped)) && names.size() < PAGE_NAMES);
        return names;
    }
}

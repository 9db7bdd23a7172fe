package anet.core.staticdata;

import anet.module.Storage;
import anet.module.Table;
import anet.packet.ByteWriter;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The store, for the length of one piece of storage work. Each cluster has a set of records of its own, so that what
 * is offered to a cluster is exactly what belongs there.
 */
final class Ledger {
    static final String RECORDS = "records";
    static final String SUMS = "sums";
    static final String NAMES = "names";
    static final String SECONDARIES = "secondaries";
    static final Storage.Layout LAYOUT = new Storage.Layout("static", 1, List.of(RECORDS, SUMS, NAMES, SECONDARIES));

    /** A record that has just won its place in a cluster. */
    record Change(String cluster, StaticRecord record) {}

    private final Storage.Tables tables;
    private final Map<String, ItemSet> sets = new HashMap<>();
    private final List<Change> changes = new ArrayList<>();

    Ledger(Storage.Tables tables) {
        this.tables = tables;
    }

    Table table(String name) {
        return tables.get(name);
    }

    ItemSet items(String cluster) {
        return sets.computeIfAbsent(cluster, name -> new ItemSet(Keys.cluster(name), table(RECORDS), table(SUMS)));
    }

    static byte[] scope(String cluster, int service) {
        return Keys.text(new ByteWriter(), cluster).u16(service).toBytes();
    }

    /** The record or delete marker of that name in one cluster. */
    @Nullable
    StaticRecord find(String cluster, int service, RecordName name) throws IOException {
        byte[] item = table(NAMES).get(Keys.join(scope(cluster, service), Keys.name(name, false)));
        return item == null ? null : items(cluster).get(new Item(item));
    }

    /** The one that wins among several clusters. */
    @Nullable
    StaticRecord best(List<String> clusters, int service, RecordName name) throws IOException {
        StaticRecord best = null;
        for (String cluster : clusters) {
            StaticRecord found = find(cluster, service, name);
            if (found != null && (best == null || found.supersedes(best))) {
                best = found;
            }
        }
        return best;
    }

    /** Keeps the record in each of the clusters where it beats what is there. */
    void store(List<String> clusters, StaticRecord record) throws IOException {
        RecordName name = record.info().name();
        Item item = Item.of(record);
        for (String cluster : clusters) {
            StaticRecord held = find(cluster, record.info().service(), name);
            if (held != null && !record.supersedes(held)) {
                continue;
            }
            byte[] scope = scope(cluster, record.info().service());
            if (held != null) {
                items(cluster).remove(Item.of(held));
            } else if (!name.secondary().isEmpty()) {
                table(SECONDARIES).put(Keys.join(scope, Keys.name(name, true)), new byte[0]);
            }
            items(cluster).add(item, record);
            table(NAMES).put(Keys.join(scope, Keys.name(name, false)), item.key());
            changes.add(new Change(cluster, record));
        }
    }

    /** Ends the work, and returns what it changed. */
    List<Change> finish() throws IOException {
        for (ItemSet set : sets.values()) {
            set.flush();
        }
        return changes;
    }
}

package anet.core.staticdata.store;

import anet.command.Event;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.chunk.PackTable;
import anet.module.Storage;
import anet.module.Table;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.Services;
import anet.record.ChunkId;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.record.manifest.Manifest;
import anet.storage.Folder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds, stores, replaces and expires records within one transaction on the storage thread, and defines the store's
 * tables. Each cluster has a set of records of its own, so that what is offered to a cluster is exactly what belongs
 * there. The {@link ChunkStore} keeps their chunks apart in the same way.
 */
public final class StoreTransaction {
    /** Maps cluster and item to the record. */
    public static final String RECORDS = "records";
    /** Maps cluster and a bucket's lower bound to the bucket's {@link RangeDigest}. */
    public static final String SUMS = "sums";
    /** Maps cluster, service and name to the item, followed by what {@link FolderIndex} needs. */
    static final String NAMES = "names";
    /** An index by secondary key: the keys of {@link #NAMES} with the secondary key first, and empty values. */
    static final String SECONDARIES = "secondaries";
    /** Maps cluster, service and name to the local change that hides the record. */
    public static final String LOCAL = "local";
    /** An index of the records that will expire. The keys are expiry time, item and cluster; the values are empty. */
    static final String EXPIRIES = "expiries";

    /** These two hold the references and the garbage of format 1. They are empty once it has been migrated. */
    public static final List<String> FORMAT_1_TABLES = List.of("uses", "garbage");

    public static final String META = "meta";

    /** Has a row for each folder whose latest release this node has published. */
    public static final String PUBLISHED = "published";

    public static final Storage.Layout LAYOUT = new Storage.Layout(
            "static",
            2,
            List.of(
                    SUMS,
                    NAMES,
                    SECONDARIES,
                    EXPIRIES,
                    IncompleteRecords.TABLE,
                    META,
                    PUBLISHED,
                    RetainedRecords.ORDER,
                    ChunkStore.UNUSED,
                    PackTable.CONTENTS,
                    PackTable.PACKS,
                    FORMAT_1_TABLES.get(0),
                    FORMAT_1_TABLES.get(1)),
            List.of(RECORDS, LOCAL, ChunkStore.CHUNKS, ChunkStore.LOCATIONS, RetainedRecords.TABLE));

    private static final byte[] NOTHING = {};
    private static final int EXPIRIES_PER_ROUND = 1000;
    private static final int EVICTIONS_PER_ROUND = 8;

    /**
     * A change to the record of one name in one cluster.
     *
     * @param seen the kind of change that a client would notice, or null if none
     * @param offered whether the record is new to the cluster's set, and so is to be offered to neighbours
     */
    public record Change(String cluster, StaticRecord record, Event.Changed.@Nullable Kind seen, boolean offered) {}

    /** The wall clock when the work was submitted. */
    public final long now;

    public final IncompleteRecords incomplete;
    public final RetainedRecords retained = new RetainedRecords(this);

    private final ChunkStore chunks;
    private final Storage.Tables tables;
    private final long quotaBytes;
    private final Map<String, ItemSet> sets = new HashMap<>();
    private final List<Change> changes = new ArrayList<>();
    private @Nullable StoreUsage usage;

    /** The key of the name last found missing; cached because a write looks its name up twice. */
    private byte[] absent = NOTHING;

    public StoreTransaction(Storage.Tables tables, long now, long quotaBytes, ChunkPins pins) {
        this.tables = tables;
        this.now = now;
        this.quotaBytes = quotaBytes;
        this.chunks = new ChunkStore(tables, pins, now);
        this.incomplete = new IncompleteRecords(tables.get(IncompleteRecords.TABLE), now);
    }

    public Table table(String name) {
        return tables.get(name);
    }

    public void checkStructure() throws IOException {
        tables.check();
    }

    public ItemSet items(String cluster) {
        return sets.computeIfAbsent(cluster, name -> new ItemSet(TableKeys.cluster(name), table(RECORDS), table(SUMS)));
    }

    public ChunkStore chunks() {
        return chunks;
    }

    /** The folder of the pack files. */
    public Folder folder() {
        return Folder.of(tables);
    }

    /** Whether the scope is known to hold an index chunk and its data chunks, without a look at each of those. */
    public boolean isComplete(String scope, ChunkId index) throws IOException {
        return chunks.isInUse(scope, index) && !incomplete.anyDamaged();
    }

    /** Whether the scope holds every chunk of the record's value. */
    public boolean hasValue(String scope, StaticRecord record) throws IOException {
        for (ChunkId index : record.indexes()) {
            if (!isComplete(scope, index) && !chunks.holdsAllOf(scope, index)) {
                return false;
            }
        }
        return true;
    }

    public StoreUsage usage() throws IOException {
        if (usage == null) {
            usage = StoreUsage.read(table(META));
        }
        return usage;
    }

    /** Returns whether the quota has room for that many more bytes, after collecting garbage early and dropping the history of folders if need be. */
    public boolean makeRoom(long moreBytes) throws IOException {
        while (moreBytes > quotaBytes - usage().bytes - chunks.grownBytes()) {
            if (!chunks.collect(true, ChunkStore.ROUND_CHUNKS) && !retained.dropOldest(EVICTIONS_PER_ROUND)) {
                return false;
            }
        }
        return true;
    }

    static byte[] scope(String cluster, int service) {
        return TableKeys.text(new ByteWriter(), cluster).u16(service).toBytes();
    }

    static byte[] key(String cluster, int service, RecordName name) {
        return TableKeys.name(TableKeys.text(new ByteWriter(), cluster).u16(service), name, false)
                .toBytes();
    }

    /** The record or tombstone of that name in one cluster. */
    public @Nullable StaticRecord find(String cluster, int service, RecordName name) throws IOException {
        byte[] key = key(cluster, service, name);
        byte[] item = Arrays.equals(key, absent) ? null : table(NAMES).get(key);
        absent = item == null ? key : absent;
        StaticRecord record = item == null ? null : items(cluster).get(new Item(Arrays.copyOf(item, Item.BYTES)));
        if (item != null && (record == null || !record.info().name().equals(name))) {
            throw new Storage.DamagedException("record " + name + " is missing");
        }
        return record;
    }

    /** The record of that name that supersedes all others in the given clusters. */
    public @Nullable StaticRecord best(List<String> clusters, int service, RecordName name) throws IOException {
        return best(clusters, service, name, false);
    }

    /** What a reader gets: like {@link #best}, but a local change takes the place of the record that it hides. */
    public @Nullable StaticRecord visible(List<String> clusters, int service, RecordName name) throws IOException {
        return best(clusters, service, name, true);
    }

    private @Nullable StaticRecord best(List<String> clusters, int service, RecordName name, boolean withLocal)
            throws IOException {
        StaticRecord best = null;
        StaticRecord local = null;
        for (String cluster : clusters) {
            StaticRecord found = find(cluster, service, name);
            if (found != null && (best == null || found.supersedes(best))) {
                best = found;
                local = withLocal ? local(key(cluster, service, name)) : null;
            }
        }
        return local == null ? best : local;
    }

    /** Whether one of the clusters holds this very record with its body, as a replicated record or a local change. */
    public boolean isHeld(List<String> clusters, StaticRecord record) throws IOException {
        RecordInfo info = record.info();
        for (String cluster : clusters) {
            StaticRecord held = best(List.of(cluster), info.service(), info.name(), info.local());
            if (held != null && Arrays.equals(held.bytes(), record.bytes())) {
                return true;
            }
        }
        return false;
    }

    /** Whether any of the clusters would take the record, or needs its value again. */
    public boolean wants(List<String> clusters, StaticRecord record) throws IOException {
        for (String cluster : clusters) {
            StaticRecord held =
                    find(cluster, record.info().service(), record.info().name());
            if (held == null || record.supersedes(held) || incomplete.isDamaged(cluster, record)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Stores the record in each of the clusters, unless the cluster holds the same record or a superseding one. All its chunks must be stored, and pinned.
     *
     * @return false if the quota leaves no room, which is never so for a tombstone
     */
    public boolean store(List<String> clusters, StaticRecord record) throws IOException {
        return store(clusters, record, true);
    }

    /** Like {@link #store}, for a record whose value has been counted against the quota already. */
    public void storeCounted(List<String> clusters, StaticRecord record) throws IOException {
        store(clusters, record, false);
    }

    private boolean store(List<String> clusters, StaticRecord given, boolean needsRoom) throws IOException {
        StaticRecord record = given.info().expiredAt(now) ? given.emptied() : given;
        boolean first = needsRoom;
        for (String cluster : clusters) {
            StaticRecord held =
                    find(cluster, record.info().service(), record.info().name());
            if (held != null && !record.supersedes(held)) {
                if (Arrays.equals(held.bytes(), record.bytes()) && !held.isEmptied()) {
                    incomplete.remove(cluster, held);
                }
                continue;
            }
            int growth = record.bytes().length - (held == null ? 0 : held.bytes().length);
            if (first && record.isLive(now) && growth > 0 && !makeRoom(growth)) {
                return false;
            }
            first = false;
            replace(cluster, held, record);
        }
        return true;
    }

    private void replace(String cluster, @Nullable StaticRecord held, StaticRecord record) throws IOException {
        RecordInfo info = record.info();
        byte[] key = key(cluster, info.service(), info.name());
        boolean wasThere = false;
        // The new record counts first, so that the chunks which both share never lose their last reference.
        account(cluster, record, 1);
        usage().records += info.service() > Services.LAST ? 0 : 1;
        if (held != null) {
            if (isHistory(held, record)) {
                retained.keep(cluster, held, info.version());
            }
            StaticRecord local = dropLocal(key);
            // A record that has expired but has not been swept yet was never reported as gone.
            wasThere = local == null
                    ? held.isLive(now) || awaitsExpiry(cluster, held)
                    : !local.info().deleted();
            remove(cluster, held);
        } else if (!info.name().secondary().isEmpty()) {
            table(SECONDARIES).put(secondaryKey(cluster, info), NOTHING);
        }
        Item item = Item.of(record);
        items(cluster).add(item, record);
        table(NAMES).put(key, TableKeys.join(item.key(), FolderIndex.suffixOf(record)));
        absent = NOTHING;
        if (record.isLive(now) && info.expires() != null) {
            table(EXPIRIES).put(TableKeys.expiry(cluster, record), NOTHING);
        } else if (record.isEmptied()) {
            incomplete.addEmptied(cluster, record);
        }
        Event.Changed.Kind gone = info.deleted() ? Event.Changed.Kind.DELETE : Event.Changed.Kind.EXPIRE;
        changes.add(new Change(
                cluster,
                record,
                record.isLive(now) ? Event.Changed.Kind.PUT : wasThere ? gone : null,
                held == null || !Item.of(held).equals(item)));
    }

    /** Whether an earlier release may need the replaced record. */
    private boolean isHistory(StaticRecord replaced, StaticRecord next) {
        boolean contentStays = !next.release().isNone()
                && next.isLive(now)
                && next.info().sha256().equals(replaced.info().sha256());
        return replaced.isLive(now)
                && !contentStays
                && (!replaced.release().isNone()
                        || Manifest.isNameOfOne(replaced.info().name()));
    }

    /** Removes a record and its name, without leaving a tombstone. Watchers see it as an expiry. */
    void forget(String cluster, StaticRecord held) throws IOException {
        RecordInfo info = held.info();
        dropLocal(key(cluster, info.service(), info.name()));
        remove(cluster, held);
        table(NAMES).delete(key(cluster, info.service(), info.name()));
        table(SECONDARIES).delete(secondaryKey(cluster, info));
        changes.add(new Change(cluster, held, Event.Changed.Kind.EXPIRE, false));
    }

    private static byte[] secondaryKey(String cluster, RecordInfo info) {
        return TableKeys.join(scope(cluster, info.service()), TableKeys.name(info.name(), true));
    }

    private void remove(String cluster, StaticRecord held) throws IOException {
        items(cluster).remove(Item.of(held));
        account(cluster, held, -1);
        usage().records -= held.info().service() > Services.LAST ? 0 : 1;
        incomplete.remove(cluster, held);
        if (held.info().expires() != null && !held.isEmptied()) {
            table(EXPIRIES).delete(TableKeys.expiry(cluster, held));
        }
    }

    /** Counts a record's bytes and its references to chunks in a scope, or with a sign of -1 takes them back. */
    void account(String scope, StaticRecord record, int sign) throws IOException {

        usage().bytes += (long) sign * record.bytes().length;
        List<ChunkId> indexes = record.indexes();
        if (!indexes.isEmpty() && sign > 0) {
            chunks.retain(scope, indexes);
        } else if (!indexes.isEmpty()) {
            chunks.release(scope, indexes, ChunkStore.GRACE_MILLIS);
        }
    }

    private @Nullable StaticRecord local(byte[] key) throws IOException {
        byte[] stored = table(LOCAL).get(key);
        return stored == null ? null : ItemSet.parseStored(stored);
    }

    private @Nullable StaticRecord dropLocal(byte[] key) throws IOException {
        StaticRecord local = local(key);
        if (local != null) {
            table(LOCAL).delete(key);
            account(ChunkStore.PRIVATE, local, -1);
        }
        return local;
    }

    /**
     * If {@code record} is a local change, hides the replicated record of that name behind it. Otherwise removes any
     * local change of that name, so that the replicated record shows again.
     */
    public void setLocal(List<String> clusters, StaticRecord record) throws IOException {
        RecordInfo info = record.info();
        for (String cluster : clusters) {
            byte[] key = key(cluster, info.service(), info.name());
            boolean changed = dropLocal(key) != null;
            if (info.local() && table(NAMES).get(key) != null) {
                table(LOCAL).put(key, record.bytes());
                account(ChunkStore.PRIVATE, record, 1);
                changed = true;
            }
            if (changed) {
                changes.add(new Change(
                        cluster, record, info.deleted() ? Event.Changed.Kind.DELETE : Event.Changed.Kind.PUT, false));
            }
        }
    }

    private boolean awaitsExpiry(String cluster, StaticRecord record) throws IOException {
        return record.info().expires() != null && table(EXPIRIES).get(TableKeys.expiry(cluster, record)) != null;
    }

    /** Empties one round of expired records, which then serve as tombstones; returns whether there were any. */
    boolean expire() throws IOException {
        List<byte[]> due = new ArrayList<>();
        table(EXPIRIES)
                .scanKeys(
                        new byte[1],
                        new ByteWriter().i64(now + 1).toBytes(),
                        (key, unused) -> due.add(key) && due.size() < EXPIRIES_PER_ROUND);
        for (byte[] key : due) {
            ByteReader in = new ByteReader(key, Long.BYTES);
            Item item = new Item(in.raw(Item.BYTES));
            String cluster = in.text();
            StaticRecord record = items(cluster).get(item);
            if (record == null) {
                throw new Storage.DamagedException("an expiring record is missing");
            }
            replace(cluster, record, record.emptied());
        }
        return !due.isEmpty();
    }

    /** The wall-clock time at which the next record expires, or {@code Long.MAX_VALUE} if none does. */
    long nextExpiry() throws IOException {
        long[] first = {Long.MAX_VALUE};
        table(EXPIRIES).scanKeys(new byte[1], Range.ALL.to(), (key, unused) -> {
            first[0] = new ByteReader(key).i64();
            return false;
        });
        return first[0];
    }

    /** Ends the work, and returns what it changed. */
    public List<Change> finish() throws IOException {
        for (ItemSet set : sets.values()) {
            set.flush();
        }
        chunks.flush();
        if (chunks.grownBytes() != 0) {
            usage().bytes += chunks.grownBytes();
        }
        if (usage != null) {
            usage.write(table(META));
        }
        return changes;
    }
}

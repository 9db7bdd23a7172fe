package anet.core.staticdata.store;

import anet.module.Storage;
import anet.module.Table;
import anet.packet.MalformedException;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One cluster's stored records, ordered by {@link Item}, with the range fingerprints that set reconciliation needs.
 * Each run of a few hundred items is a bucket with a stored digest, so the fingerprint of a range costs two short scans
 * and a row per bucket, and nothing is kept in memory.
 */
public final class ItemSet {
    private static final int BUCKET_ITEMS = 128;

    private record Bucket(Range range, RangeDigest digest) {}

    private final byte[] prefix;
    private final Table records;
    /** Maps a bucket's lower bound to its digest. The first bucket, from the empty bound, may have no row yet. */
    private final Table sums;

    private final TreeMap<byte[], Bucket> changed = new TreeMap<>(Arrays::compareUnsigned);

    public ItemSet(byte[] prefix, Table records, Table sums) {
        this.prefix = prefix;
        this.records = records;
        this.sums = sums;
    }

    public @Nullable StaticRecord get(Item item) throws IOException {
        return parse(item, records.get(key(item.key())));
    }

    private static @Nullable StaticRecord parse(Item item, byte @Nullable [] stored) throws IOException {
        StaticRecord record = stored == null ? null : parseStored(stored);
        if (record != null && !Item.of(record).equals(item)) {
            throw new Storage.DamagedException("a record does not match its id");
        }
        return record;
    }

    public static StaticRecord parseStored(byte[] stored) throws Storage.DamagedException {
        try {
            StaticRecord record = StaticRecord.parse(stored);
            if (!record.isIntact()) {
                throw new Storage.DamagedException("record " + record.info().name() + " does not match its hash");
            }
            return record;
        } catch (MalformedException e) {
            throw new Storage.DamagedException("a record is malformed");
        }
    }

    /** Returns the given items that the set contains, or with {@code held} false, the items that it lacks. */
    public List<Item> select(List<Item> items, boolean held) throws IOException {
        Prefetch prefetch = new Prefetch(items, false);
        List<Item> selected = new ArrayList<>();
        for (Item item : items) {
            if ((prefetch.covers(item) ? prefetch.rows.containsKey(item) : contains(item)) == held) {
                selected.add(item);
            }
        }
        return selected;
    }

    /**
     * Reads ahead the rows between the lowest and the highest of some items. New records lie close together, so one
     * short scan answers most of their lookups.
     */
    public final class Prefetch {
        private static final int MAX_BYTES = 2 << 20;
        /** The scan stops once it has passed this many more rows that are not wanted than rows that are. */
        private static final int MAX_EXCESS_ROWS = 16;

        private final Map<Item, byte[]> rows = new HashMap<>();
        private long bytes;
        private int others;

        /** The item at which the scan stopped early; null if the scan was complete. */
        private @Nullable Item last;

        public Prefetch(List<Item> items, boolean withRecords) throws IOException {
            if (items.isEmpty()) {
                return;
            }
            byte[] from = key(Collections.min(items).key());
            byte[] to = key(TableKeys.next(Collections.max(items).key()));
            Set<Item> wanted = new HashSet<>(items);
            Table.Visitor visitor = (key, value) -> {
                Item item = new Item(TableKeys.after(prefix, key));
                if (wanted.contains(item)) {
                    rows.put(item, value);
                } else {
                    others++;
                }
                bytes += value.length;
                last = others > rows.size() + MAX_EXCESS_ROWS || bytes > MAX_BYTES ? item : null;
                return last == null;
            };
            if (withRecords) {
                records.scan(from, to, visitor);
            } else {
                records.scanKeys(from, to, visitor);
            }
        }

        private boolean covers(Item item) {
            return last == null || item.compareTo(last) <= 0;
        }

        public @Nullable StaticRecord get(Item item) throws IOException {
            return covers(item) ? parse(item, rows.get(item)) : ItemSet.this.get(item);
        }
    }

    public void checkSums() throws IOException {
        for (Bucket bucket : buckets(Range.ALL)) {
            if (!Arrays.equals(cut(bucket.range, 1).get(0).digest.toBytes(), bucket.digest.toBytes())) {
                throw new Storage.DamagedException("a range of records does not match its sum");
            }
        }
    }

    public boolean contains(Item item) throws IOException {
        return Arrays.equals(records.floorKey(key(item.key())), key(item.key()));
    }

    /** The item must not be in the set yet. */
    public void add(Item item, StaticRecord record) throws IOException {
        records.put(key(item.key()), record.bytes());
        bucketOf(item).digest.add(item.key());
    }

    /** The item must be in the set. */
    void remove(Item item) throws IOException {
        records.delete(key(item.key()));
        bucketOf(item).digest.remove(item.key());
    }

    private Bucket bucketOf(Item item) throws IOException {
        Map.Entry<byte[], Bucket> cached = changed.floorEntry(item.key());
        if (cached != null
                && Arrays.compareUnsigned(item.key(), cached.getValue().range.to()) < 0) {
            return cached.getValue();
        }
        Bucket bucket =
                buckets(new Range(item.key(), TableKeys.next(item.key()))).get(0);
        changed.put(bucket.range.from(), bucket);
        return bucket;
    }

    /**
     * Writes the changed buckets, splitting any that have grown too large. Call it after changes, before any range is
     * read.
     */
    public void flush() throws IOException {
        for (Bucket bucket : changed.values()) {
            if (bucket.digest.count() > 2 * BUCKET_ITEMS) {
                for (Bucket piece : cut(bucket.range, (int) (bucket.digest.count() / BUCKET_ITEMS))) {
                    sums.put(key(piece.range.from()), piece.digest.toBytes());
                }
            } else if (bucket.digest.count() > 0) {
                sums.put(key(bucket.range.from()), bucket.digest.toBytes());
            } else {
                sums.delete(key(bucket.range.from()));
            }
        }
        changed.clear();
    }

    public List<Item> items(Range range, int limit) throws IOException {
        List<Item> items = new ArrayList<>();
        records.scanKeys(
                key(range.from()),
                key(range.to()),
                (key, unused) -> items.add(new Item(TableKeys.after(prefix, key))) && items.size() < limit);
        return items;
    }

    public RangeDigest digest(Range range) throws IOException {
        RangeDigest total = new RangeDigest();
        for (Bucket bucket : buckets(range)) {
            byte[] from = Collections.max(List.of(bucket.range.from(), range.from()), Arrays::compareUnsigned);
            byte[] to = Collections.min(List.of(bucket.range.to(), range.to()), Arrays::compareUnsigned);
            if (Arrays.equals(from, bucket.range.from()) && Arrays.equals(to, bucket.range.to())) {
                total.add(bucket.digest);
            } else {
                items(new Range(from, to), Integer.MAX_VALUE).forEach(item -> total.add(item.key()));
            }
        }
        return total;
    }

    /** Summaries of {@code parts} ranges that make up {@code range}, which must hold at least that many items. */
    public List<RangeSummary> split(Range range, int parts) throws IOException {
        List<Bucket> buckets = buckets(range);
        List<Bucket> pieces = new ArrayList<>();
        if (buckets.size() < 2 * parts) {
            pieces = cut(range, parts);
        } else {
            for (int part = 0; part < parts; part++) {
                byte[] from = part == 0
                        ? range.from()
                        : buckets.get(buckets.size() * part / parts).range.from();
                byte[] to = part == parts - 1
                        ? range.to()
                        : buckets.get(buckets.size() * (part + 1) / parts).range.from();
                pieces.add(new Bucket(new Range(from, to), digest(new Range(from, to))));
            }
        }
        return pieces.stream()
                .map(piece -> new RangeSummary(piece.range, piece.digest.count(), piece.digest.fingerprint()))
                .toList();
    }

    /** Cuts a range into equal parts by reading all of it. */
    private List<Bucket> cut(Range range, int parts) throws IOException {
        List<Item> items = items(range, Integer.MAX_VALUE);
        List<Bucket> pieces = new ArrayList<>();
        byte[] from = range.from();
        for (int part = 0; part < parts; part++) {
            int end = (int) ((long) items.size() * (part + 1) / parts);
            byte[] to = end == items.size()
                    ? range.to()
                    : Range.separator(items.get(end - 1).key(), items.get(end).key());
            RangeDigest digest = new RangeDigest();
            items.subList((int) ((long) items.size() * part / parts), end).forEach(item -> digest.add(item.key()));
            pieces.add(new Bucket(new Range(from, to), digest));
            from = to;
        }
        return pieces;
    }

    /** The buckets that overlap a range, not clipped to it. */
    private List<Bucket> buckets(Range range) throws IOException {
        byte[] floor = sums.floorKey(key(range.from()));
        byte[] start = floor == null || Arrays.compareUnsigned(floor, prefix) < 0 ? prefix : floor;
        TreeMap<byte[], RangeDigest> digests = new TreeMap<>(Arrays::compareUnsigned);
        digests.put(TableKeys.after(prefix, start), new RangeDigest());
        sums.scan(start, TableKeys.end(prefix), (key, value) -> {
            byte[] bound = TableKeys.after(prefix, key);
            digests.put(bound, RangeDigest.read(value));
            return Arrays.compareUnsigned(bound, range.to()) < 0;
        });
        List<Bucket> buckets = new ArrayList<>();
        digests.headMap(range.to())
                .forEach((from, digest) -> buckets.add(new Bucket(
                        new Range(from, Objects.requireNonNullElse(digests.higherKey(from), Range.ALL.to())), digest)));
        return buckets;
    }

    private byte[] key(byte[] rest) {
        return TableKeys.join(prefix, rest);
    }
}

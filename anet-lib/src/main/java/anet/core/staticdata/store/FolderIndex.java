package anet.core.staticdata.store;

import static java.util.Objects.requireNonNull;

import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.ReleaseTag;
import anet.record.StaticRecord;
import anet.record.manifest.FileEntry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Goes through the records of one folder in the order of their paths, merged over some clusters. For a record of a
 * release, the table of names has all that is needed, so the record itself is not read.
 */
public final class FolderIndex {
    private static final int PAGE_ROWS = 500;

    /**
     * What is known of a path's record.
     *
     * @param file for a file of a release, the result of {@link #describe}; empty for a tombstone or a plain record
     * @param plain the record, if it belongs to no release; deleted if it has expired
     */
    public record Row(
            String path,
            long version,
            ReleaseTag release,
            byte[] file,
            @Nullable RecordInfo plain) {
        public boolean isLive() {
            return plain == null ? file.length > 0 : !plain.deleted();
        }

        public boolean hasContent(String sha256) {
            return isLive()
                    && sha256.equals(plain == null ? HexFormat.of().formatHex(file, 0, Sha256.BYTES) : plain.sha256());
        }
    }

    private final StoreTransaction transaction;
    private final List<String> clusters;
    private final int service;
    private final RecordName folder;
    private final boolean withLocal;
    private final TreeMap<String, Row> page = new TreeMap<>(FileEntry::comparePaths);
    private final Map<String, RecordInfo> local = new HashMap<>();

    /** The last path of the pages so far; null after the last page. */
    private @Nullable String after;

    /** @param after the path after which to begin */
    public FolderIndex(
            StoreTransaction transaction,
            List<String> clusters,
            int service,
            RecordName folder,
            boolean withLocal,
            String after) {
        this.transaction = transaction;
        this.clusters = clusters;
        this.service = service;
        this.folder = folder;
        this.withLocal = withLocal;
        this.after = after;
    }

    /** @param next the path after which the next page begins; null after the last page */
    public record ItemPage(List<Item> items, @Nullable String next) {}

    /** The items of a folder's records and tombstones in one cluster, after a path. */
    public static ItemPage items(
            StoreTransaction transaction, String cluster, int service, RecordName folder, String after)
            throws IOException {
        byte[] scope = StoreTransaction.scope(cluster, service);
        byte[] prefix =
                TableKeys.text(new ByteWriter().raw(scope), folder.primary()).toBytes();
        TreeMap<String, Item> found = new TreeMap<>(FileEntry::comparePaths);
        transaction
                .table(StoreTransaction.NAMES)
                .scan(startAfter(prefix, after), TableKeys.end(prefix), (key, value) -> {
                    RecordName name = TableKeys.parseName(key, scope.length, false);
                    if (Objects.equals(name.publisher(), folder.publisher())) {
                        found.put(name.secondary(), new Item(Arrays.copyOf(value, Item.BYTES)));
                    }
                    return found.size() < PAGE_ROWS;
                });
        return new ItemPage(List.copyOf(found.values()), found.size() < PAGE_ROWS ? null : found.lastKey());
    }

    private static byte[] startAfter(byte[] prefix, String path) {
        return TableKeys.end(TableKeys.text(new ByteWriter().raw(prefix), path).toBytes());
    }

    public static byte[] describe(String sha256, long size, Attributes attributes) {
        return attributes
                .write(new ByteWriter().raw(HexFormat.of().parseHex(sha256)).varint(size))
                .toBytes();
    }

    /** What the table of names holds after a record's item. */
    static byte[] suffixOf(StaticRecord record) {
        RecordInfo info = record.info();
        ByteWriter out = record.release().write(new ByteWriter(0));
        return (record.release().isNone() || info.deleted()
                        ? out
                        : out.raw(describe(info.sha256(), info.size(), info.attributes())))
                .toBytes();
    }

    /** Null at the end. */
    public @Nullable Row next() throws IOException {
        while (page.isEmpty() && after != null) {
            readPage(after);
        }
        return page.isEmpty() ? null : requireNonNull(page.pollFirstEntry()).getValue();
    }

    /** The local change that hides the row that was last returned, if any. */
    public @Nullable RecordInfo localChange(Row row) {
        return local.get(row.path);
    }

    private void readPage(String begin) throws IOException {
        after = null;
        local.clear();
        for (String cluster : clusters) {
            byte[] scope = StoreTransaction.scope(cluster, service);
            byte[] prefix = TableKeys.text(new ByteWriter().raw(scope), folder.primary())
                    .toBytes();
            byte[] from = startAfter(prefix, begin);
            List<Map.Entry<RecordName, byte[]>> names = new ArrayList<>();
            transaction.table(StoreTransaction.NAMES).scan(from, TableKeys.end(prefix), (key, value) -> {
                RecordName name = TableKeys.parseName(key, scope.length, false);
                // A page ends between paths, though several publishers may have the same one.
                if (names.size() >= PAGE_ROWS
                        && !name.secondary()
                                .equals(names.get(names.size() - 1).getKey().secondary())) {
                    String last = names.get(names.size() - 1).getKey().secondary();
                    after = after == null || FileEntry.comparePaths(last, after) < 0 ? last : after;
                    return false;
                }
                return names.add(Map.entry(name, value));
            });
            byte[] anyLocal =
                    withLocal ? transaction.table(StoreTransaction.LOCAL).floorKey(TableKeys.end(prefix)) : null;
            for (Map.Entry<RecordName, byte[]> name : names) {
                if (Objects.equals(name.getKey().publisher(), folder.publisher())) {
                    add(
                            cluster,
                            name.getKey(),
                            name.getValue(),
                            anyLocal != null && Arrays.compareUnsigned(anyLocal, from) >= 0);
                }
            }
        }
        if (after != null) {
            page.tailMap(after, false).clear();
        }
    }

    private void add(String cluster, RecordName name, byte[] value, boolean mayBeHidden) throws IOException {
        long version = new ByteReader(value).i64();
        ByteReader suffix = new ByteReader(value, Item.BYTES);
        RecordInfo plain = null;
        // Store format 1 wrote no suffix, even for a record of a release.
        if (suffix.remaining() == 0) {
            StaticRecord record = requireNonNull(transaction.find(cluster, service, name));
            suffix = new ByteReader(suffixOf(record));
            plain = suffix.remaining() > 0
                    ? null
                    : record.isLive(transaction.now)
                            ? record.info()
                            : record.info().asDeleted();
        }
        page.merge(
                name.secondary(),
                new Row(name.secondary(), version, ReleaseTag.read(suffix), suffix.rest(), plain),
                (first, second) -> first.version >= second.version ? first : second);
        StaticRecord visible = mayBeHidden ? transaction.visible(clusters, service, name) : null;
        if (visible != null && visible.info().local()) {
            local.put(name.secondary(), visible.info());
        }
    }
}

package anet.core.staticdata.store;

import anet.module.Storage;
import anet.module.Table;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Stores the chunks of large values, each only once, and collects unused chunks by reference counting. A record refers
 * to its index chunks, and a stored index chunk refers to its data chunks. A stored chunk without references is
 * garbage, and has a due time from which it may be collected.
 */
public final class ChunkStore {
    /**
     * How long a chunk is kept after it loses its last reference: long enough for the new record of a renamed file to
     * reuse the chunks of the old record.
     */
    public static final long GRACE_MILLIS = 5_000;
    /** How long the chunks of a transfer that was interrupted are kept, so that it can resume. */
    public static final long RESUME_MILLIS = Duration.ofDays(1).toMillis();

    /** One round of collection frees about this much, so that it does not hold up other work. */
    static final long ROUND_BYTES = 32 << 20;

    private final StoreTransaction transaction;
    private final Table chunks;
    private final Table referenceCounts;
    private final Table garbage;

    ChunkStore(StoreTransaction transaction) {
        this.transaction = transaction;
        this.chunks = transaction.table(StoreTransaction.CHUNKS);
        this.referenceCounts = transaction.table(StoreTransaction.USES);
        this.garbage = transaction.table(StoreTransaction.GARBAGE);
    }

    private static byte[] key(ChunkId id) {
        return id.write(new ByteWriter().flag(id.index())).toBytes();
    }

    public boolean has(ChunkId id) throws IOException {
        return Arrays.equals(chunks.floorKey(key(id)), key(id));
    }

    /** Reads a chunk that must exist. If it is missing or has the wrong hash, the store counts as damaged. */
    public byte[] read(ChunkId id) throws IOException {
        byte[] content = chunks.get(key(id));
        if (content == null || !id.names(content)) {
            throw new Storage.DamagedException(
                    "a chunk " + (content == null ? "is missing" : "does not match its hash"));
        }
        return content;
    }

    public List<ChunkId> children(ChunkId index) throws IOException {
        return ChunkId.parseList(read(index), false);
    }

    /**
     * Stores a chunk, and returns false if the quota leaves no room. A new chunk without references is due for
     * collection after {@code keepMillis}.
     */
    public boolean put(ChunkId id, byte[] content, long keepMillis) throws IOException {
        if (has(id)) {
            return true;
        }
        if (!transaction.hasRoom(content.length)) {
            return false;
        }
        chunks.put(key(id), content);
        transaction.usage().bytes += content.length;
        if (id.index()) {
            retain(ChunkId.parseList(content, false));
        }
        if (referenceCounts.get(key(id)) == null) {
            markGarbage(id, keepMillis);
        }
        return true;
    }

    public boolean hasAllOf(StaticRecord record) throws IOException {
        for (ChunkId index : new LinkedHashSet<>(record.indexes())) {
            if (!has(index)) {
                return false;
            }
            for (ChunkId chunk : children(index)) {
                if (!has(chunk)) {
                    return false;
                }
            }
        }
        return true;
    }

    void retain(List<ChunkId> ids) throws IOException {
        for (ChunkId id : new LinkedHashSet<>(ids)) {
            long count = count(id);
            referenceCounts.put(key(id), new ByteWriter().varint(count + 1).toBytes());
            if (count == 0) {
                garbage.delete(key(id));
            }
        }
    }

    void release(List<ChunkId> ids, long keepMillis) throws IOException {
        for (ChunkId id : new LinkedHashSet<>(ids)) {
            long count = count(id);
            if (count > 1) {
                referenceCounts.put(key(id), new ByteWriter().varint(count - 1).toBytes());
            } else {
                referenceCounts.delete(key(id));
                abandon(List.of(id), keepMillis);
            }
        }
    }

    /** Makes each listed chunk that has no references due for collection after {@code keepMillis}. */
    public void abandon(List<ChunkId> ids, long keepMillis) throws IOException {
        for (ChunkId id : ids) {
            if (count(id) == 0 && has(id)) {
                markGarbage(id, keepMillis);
            }
        }
    }

    private long count(ChunkId id) throws IOException {
        byte[] row = referenceCounts.get(key(id));
        return row == null ? 0 : new ByteReader(row).varint();
    }

    private void markGarbage(ChunkId id, long keepMillis) throws IOException {
        garbage.put(key(id), new ByteWriter().i64(transaction.now + keepMillis).toBytes());
    }

    /** Whether there is any garbage, due or not. */
    boolean hasGarbage() throws IOException {
        return garbage.floorKey(Range.ALL.to()) != null;
    }

    /**
     * Runs one round of garbage collection, and returns whether it freed anything.
     *
     * @param early whether to also collect garbage that is not due yet
     */
    boolean collect(boolean early, long roundBytes) throws IOException {
        Set<ChunkId> pinned = transaction.pins.all();
        List<ChunkId> due = new ArrayList<>();
        long[] bytes = {0};
        garbage.scan(new byte[1], Range.ALL.to(), (key, value) -> {
            ChunkId id = ChunkId.read(new ByteReader(key, 1), key[0] != 0);
            long wait = new ByteReader(value).i64() - transaction.now;
            // No wait is set longer than RESUME_MILLIS, so a longer wait comes from a clock that was wrong.
            if ((early || wait <= 0 || wait > RESUME_MILLIS) && !pinned.contains(id)) {
                due.add(id);
                bytes[0] += id.size();
            }
            return bytes[0] < roundBytes;
        });
        for (ChunkId id : due) {
            byte[] index = id.index() ? read(id) : null;
            chunks.delete(key(id));
            garbage.delete(key(id));
            transaction.usage().bytes -= index == null ? id.size() : index.length;
            if (index != null) {
                release(ChunkId.parseList(index, false), 0);
            }
        }
        return !due.isEmpty();
    }

    /** Reads part of a chunked value. Returns fewer than {@code length} bytes only at the value's end. */
    public byte[] slice(List<ChunkId> indexes, long offset, int length) throws IOException {
        ByteWriter out = new ByteWriter(length);
        long at = 0;
        for (ChunkId index : indexes) {
            if (out.size() == length || at + index.size() <= offset) {
                at += index.size();
                continue;
            }
            for (ChunkId chunk : children(index)) {
                if (out.size() < length && at + chunk.size() > offset) {
                    int from = (int) Math.max(0, offset - at);
                    out.raw(read(chunk), from, Math.min(chunk.size() - from, length - out.size()));
                }
                at += chunk.size();
            }
        }
        return out.toBytes();
    }
}

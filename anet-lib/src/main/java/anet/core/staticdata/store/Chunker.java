package anet.core.staticdata.store;

import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Splits a value into chunks at boundaries that depend on its content, so that an insertion changes only the chunks
 * around it (FastCDC, Xia et al. 2016). The list of chunks is split the same way into index chunks. One thread at a
 * time may use it.
 */
public final class Chunker {
    private static final int MIN_BYTES = 16 << 10;
    private static final int NORMAL_BYTES = 64 << 10;
    /** A cut is less likely before the normal size and more likely after it, which keeps sizes close to it. */
    private static final long EARLY_MASK = -1L << (64 - 18);

    private static final long LATE_MASK = -1L << (64 - 14);
    private static final int MIN_INDEX_ENTRIES = 64;
    /** The rolling hash's table. Changing it would lose no data, but old and new values would stop sharing chunks. */
    private static final long[] GEAR = IntStream.range(0, 256)
            .mapToLong(value -> new ByteReader(Sha256.of(new byte[] {(byte) value})).i64())
            .toArray();

    private final MessageDigest whole = Sha256.newDigest();
    private final List<ChunkId> entries = new ArrayList<>();
    private final List<ChunkId> indexes = new ArrayList<>();
    private byte[] rest = {};
    private long size;

    /**
     * Takes the value's next bytes and returns the chunks that they complete, each index chunk after its data chunks.
     */
    public List<StoreEntry.Chunk> add(byte[] bytes, boolean last) {
        whole.update(bytes);
        size += bytes.length;
        byte[] data = rest.length == 0 ? bytes : TableKeys.join(rest, bytes);
        List<StoreEntry.Chunk> chunks = new ArrayList<>();
        int start = 0;
        while (data.length - start >= (last ? 1 : ChunkId.MAX_DATA_BYTES)) {
            int end = cut(data, start, Math.min(data.length, start + ChunkId.MAX_DATA_BYTES));
            StoreEntry.Chunk chunk = StoreEntry.Chunk.of(false, Arrays.copyOfRange(data, start, end));
            chunks.add(chunk);
            entries.add(chunk.id());
            if (entries.size() == ChunkId.MAX_INDEX_ENTRIES
                    || (entries.size() >= MIN_INDEX_ENTRIES
                            && chunk.id().sha256().endsWith("00"))) {
                chunks.add(endIndex());
            }
            start = end;
        }
        rest = Arrays.copyOfRange(data, start, data.length);
        if (last && !entries.isEmpty()) {
            chunks.add(endIndex());
        }
        return chunks;
    }

    private static int cut(byte[] data, int start, int limit) {
        long hash = 0;
        int at = start + MIN_BYTES;
        for (int normal = Math.min(limit, start + NORMAL_BYTES); at < normal; at++) {
            hash = (hash << 1) + GEAR[data[at] & 0xFF];
            if ((hash & EARLY_MASK) == 0) {
                return at + 1;
            }
        }
        for (; at < limit; at++) {
            hash = (hash << 1) + GEAR[data[at] & 0xFF];
            if ((hash & LATE_MASK) == 0) {
                return at + 1;
            }
        }
        return limit;
    }

    private StoreEntry.Chunk endIndex() {
        StoreEntry.Chunk index = StoreEntry.Chunk.of(true, ChunkId.writeList(entries));
        entries.clear();
        indexes.add(index.id());
        return index;
    }

    /** The index chunks made so far, and the data chunks that no index chunk lists yet. */
    public List<ChunkId> roots() {
        return Stream.concat(indexes.stream(), entries.stream()).toList();
    }

    public long size() {
        return size;
    }

    /**
     * Returns the value's size, hash and record body; call it after the last bytes were added. A value that is small
     * enough to be inline is its own body, and its chunks are not needed.
     */
    public ValueContent content(List<StoreEntry.Chunk> lastChunks) {
        byte[] body = size > StaticRecord.MAX_INLINE_BYTES
                ? ChunkId.writeList(indexes)
                : size == 0 ? rest : lastChunks.get(0).bytes();
        return new ValueContent(size, HexFormat.of().formatHex(whole.digest()), body);
    }
}

package anet.core.staticdata.chunk;

import anet.module.Storage;
import anet.module.Table;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.ChunkId;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** Lists the chunks that are in use in each pack file, and counts their bytes, so that compaction knows what to keep. */
public final class PackTable {
    /** Maps pack and offset to the id of the chunk that lies there. */
    public static final String CONTENTS = "contents";

    /** Maps a pack to the bytes of its chunks. */
    public static final String PACKS = "packs";

    private final Table contents;
    private final Table packs;
    private final Map<Long, Long> growth = new LinkedHashMap<>();
    private final Set<Long> withNewWaste = new LinkedHashSet<>();

    PackTable(Storage.Tables tables) {
        contents = tables.get(CONTENTS);
        packs = tables.get(PACKS);
    }

    private static byte[] key(long pack) {
        return new ByteWriter(Long.BYTES).i64(pack).toBytes();
    }

    private static byte[] key(long pack, int offset) {
        return new ByteWriter(Long.BYTES + Integer.BYTES).i64(pack).i32(offset).toBytes();
    }

    void add(ChunkId id, Location location) throws IOException {
        contents.put(key(location.pack(), location.offset()), id.key());
        growth.merge(location.pack(), (long) id.size(), Long::sum);
    }

    void remove(ChunkId id, Location location) throws IOException {
        contents.delete(key(location.pack(), location.offset()));
        growth.merge(location.pack(), (long) -id.size(), Long::sum);
        waste(location);
    }

    /** Notes that the bytes there belong to no chunk. */
    void waste(Location location) {
        withNewWaste.add(location.pack());
    }

    /** The packs in which this transaction has left unused bytes. */
    public Set<Long> withNewWaste() {
        return withNewWaste;
    }

    public long liveBytes(long pack) throws IOException {
        byte[] row = packs.get(key(pack));
        return row == null ? 0 : new ByteReader(row).varint();
    }

    /** Maps the offsets of a pack's chunks to their ids. */
    NavigableMap<Integer, ChunkId> contents(long pack) throws IOException {
        NavigableMap<Integer, ChunkId> found = new TreeMap<>();
        contents.scan(key(pack, 0), key(pack, Integer.MAX_VALUE), (key, id) -> {
            found.put(new ByteReader(key, Long.BYTES).i32(), new ChunkId(id));
            return true;
        });
        return found;
    }

    void flush() throws IOException {
        for (Map.Entry<Long, Long> pack : growth.entrySet()) {
            long live = liveBytes(pack.getKey()) + pack.getValue();
            if (live == 0) {
                packs.delete(key(pack.getKey()));
            } else {
                packs.put(key(pack.getKey()), new ByteWriter().varint(live).toBytes());
            }
        }
        growth.clear();
    }
}

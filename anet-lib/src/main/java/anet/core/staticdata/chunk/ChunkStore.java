package anet.core.staticdata.chunk;

import static java.util.Objects.requireNonNull;

import anet.module.Storage;
import anet.module.Table;
import anet.packet.ByteWriter;
import anet.record.ChunkId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps account of the chunks of large values, within one transaction. The bytes of each are stored once: those of an
 * index chunk in a table, and those of a data chunk in a pack file.
 *
 * <p>References are counted for each scope, which is a cluster or {@link #PRIVATE}. A record refers to its index chunks,
 * and an index chunk to its data chunks. A cluster holds a chunk only if the bytes came through it or with one of its
 * records, so it cannot tell what the node has elsewhere. A chunk without references is garbage in that scope, and has a
 * due time from which it may be collected. Its bytes are freed when no scope uses it.
 */
public final class ChunkStore {
    /** The scope of what this node's own clients bring, until a record takes it into a cluster. It sees every chunk. */
    public static final String PRIVATE = "";

    /** Maps an index chunk's id to its content. A store of format 1 has its data chunks there too. */
    public static final String CHUNKS = "chunks";

    /** Maps a chunk's id to its {@link ChunkRow}. */
    public static final String LOCATIONS = "locations";

    /** Maps a chunk's id and a scope in which it is garbage to the due time. */
    public static final String UNUSED = "unused";

    /**
     * How long a chunk is kept after it loses its last reference: long enough for the new record of a renamed file to
     * reuse the chunks of the old record.
     */
    public static final long GRACE_MILLIS = 5_000;

    /** How long the chunks of a transfer that was interrupted are kept, so that it can resume. */
    public static final long RESUME_MILLIS = Duration.ofDays(1).toMillis();

    /** One round of collection looks at about this many chunks, so that it does not hold up other work. */
    public static final int ROUND_CHUNKS = 4096;

    public final PackTable packs;

    private final ChunkRows rows;
    private final Table contents;
    private final ChunkPins pins;
    private final long now;
    private long grownBytes;

    public ChunkStore(Storage.Tables tables, ChunkPins pins, long now) {
        this.packs = new PackTable(tables);
        this.rows = new ChunkRows(tables);
        this.contents = tables.get(CHUNKS);
        this.pins = pins;
        this.now = now;
    }

    /** How many more bytes of chunks are stored than at the start of the transaction. */
    public long grownBytes() {
        return grownBytes;
    }

    /** Whether the scope has the chunk, and no read has found it damaged. */
    public boolean holds(String scope, ChunkId id) throws IOException {
        ChunkRow row = rows.get(id);
        ChunkRow.Use use = row.uses.get(scope);
        return row.state == ChunkRow.STORED && (scope.equals(PRIVATE) || (use != null && use.held));
    }

    /** Whether the index chunk belongs to a record that the scope sees. If so, it has had all its data chunks. */
    public boolean isInUse(String scope, ChunkId index) throws IOException {
        return rows.get(index).uses.entrySet().stream()
                .anyMatch(
                        use -> use.getValue().references > 0 && (scope.equals(PRIVATE) || scope.equals(use.getKey())));
    }

    /** Whether the scope holds the index chunk and every data chunk that it lists. */
    public boolean holdsAllOf(String scope, ChunkId index) throws IOException {
        rows.trim();
        if (!holds(scope, index)) {
            return false;
        }
        for (ChunkId child : children(index)) {
            if (!holds(scope, child)) {
                return false;
            }
        }
        return true;
    }

    public @Nullable Location locate(ChunkId id) throws IOException {
        return rows.get(id).location;
    }

    /** The chunks that are in use in a pack, in their order there. */
    public List<StoredChunk> inPack(long pack) throws IOException {
        List<StoredChunk> found = new ArrayList<>();
        for (Map.Entry<Integer, ChunkId> entry : packs.contents(pack).entrySet()) {
            Location location = locate(entry.getValue());
            if (location == null || location.pack() != pack || location.offset() != entry.getKey()) {
                throw new Storage.DamagedException("a pack lists a chunk that lies elsewhere");
            }
            found.add(new StoredChunk(entry.getValue(), location));
        }
        return found;
    }

    /** Reads an index chunk that must exist. If it is missing or has the wrong hash, the store counts as damaged. */
    public Chunk readIndex(ChunkId id) throws IOException {
        Chunk index = readFromTable(id);
        if (index == null) {
            throw new Storage.DamagedException("an index chunk is missing, or does not match its hash");
        }
        return index;
    }

    /** The chunk, if the table has it intact. */
    public @Nullable Chunk readFromTable(ChunkId id) throws IOException {
        byte[] content = contents.get(id.key());
        return content != null && id.names(ByteBuffer.wrap(content)) ? new Chunk(id, ByteBuffer.wrap(content)) : null;
    }

    public List<ChunkId> children(ChunkId index) throws IOException {
        return readIndex(index).children();
    }

    /** Stores an index chunk. Without references, it is due for collection after {@code keepMillis}. */
    public void putIndex(String scope, Chunk index, long keepMillis) throws IOException {
        ChunkRow row = rows.get(index.id());
        if (row.state == ChunkRow.ABSENT) {
            contents.put(
                    index.id().key(), new ByteWriter(0).raw(index.content()).toBytes());
            grownBytes += index.content().remaining();
            row.state = ChunkRow.STORED;
        }
        hold(scope, row, keepMillis);
    }

    /**
     * Records a data chunk that has come through the scope. Without references, it is due for collection after {@code
     * keepMillis}.
     *
     * @param location where its bytes have been synced to; null if they were not written, because the store has them
     */
    public void putData(String scope, ChunkId id, @Nullable Location location, long keepMillis) throws IOException {
        ChunkRow row = rows.get(id);
        if (location != null && row.state == ChunkRow.STORED) {
            packs.waste(location);
        } else if (location != null) {
            place(row, location);
            row.state = ChunkRow.STORED;
        }
        if (row.state == ChunkRow.STORED) {
            hold(scope, row, keepMillis);
        }
    }

    /** Records that compaction has copied a chunk, unless the chunk has been freed or replaced meanwhile. */
    public void move(StoredChunk chunk, Location copy) throws IOException {
        if (chunk.location().equals(locate(chunk.id()))) {
            place(rows.get(chunk.id()), copy);
        } else {
            packs.waste(copy);
        }
    }

    /** Makes the chunk count as missing, so that the next copy replaces it. It does nothing if the chunk has moved. */
    public void markDamaged(StoredChunk chunk) throws IOException {
        ChunkRow row = rows.get(chunk.id());
        if (chunk.location().equals(row.location)) {
            row.state = ChunkRow.DAMAGED;
            row.changed = true;
        }
    }

    private void place(ChunkRow row, @Nullable Location location) throws IOException {
        if (row.location != null) {
            packs.remove(row.id, row.location);
            grownBytes -= row.id.size();
        }
        if (location != null) {
            packs.add(row.id, location);
            grownBytes += row.id.size();
        }
        row.location = location;
        row.changed = true;
    }

    /** The private scope sees what others hold, so it needs a use of its own only to keep a chunk that nobody else keeps. */
    private void hold(String scope, ChunkRow row, long keepMillis) throws IOException {
        if (!scope.equals(PRIVATE) || row.uses.isEmpty()) {
            ChunkRow.Use use = row.change(scope);
            use.dueMillis = now + keepMillis;
            markHeld(scope, row);
        }
    }

    private void markHeld(String scope, ChunkRow row) throws IOException {
        ChunkRow.Use use = row.change(scope);
        if (!use.held && row.id.index()) {
            for (ChunkId child : new LinkedHashSet<>(children(row.id))) {
                rows.get(child).change(scope).references++;
            }
        }
        use.held = true;
    }

    /** Counts a record's references to its index chunks. From then on, the scope holds all the value's chunks. */
    public void retain(String scope, List<ChunkId> indexes) throws IOException {
        for (ChunkId index : new LinkedHashSet<>(indexes)) {
            rows.trim();
            ChunkRow row = rows.get(index);
            if (row.change(scope).references++ == 0) {
                markHeld(scope, row);
                for (ChunkId child : children(index)) {
                    if (!requireNonNull(rows.get(child).uses.get(scope)).held) {
                        rows.get(child).change(scope).held = true;
                    }
                }
                ChunkRow.Use uploaded = row.uses.get(PRIVATE);
                if (uploaded != null && uploaded.references == 0) {
                    endUse(PRIVATE, row);
                }
            }
        }
    }

    /** Takes back the references of a record to its index chunks, or those of an index chunk to its data chunks. */
    public void release(String scope, List<ChunkId> ids, long keepMillis) throws IOException {
        for (ChunkId id : new LinkedHashSet<>(ids)) {
            ChunkRow row = rows.get(id);
            ChunkRow.Use use = row.change(scope);
            if (--use.references < 0) {
                throw new Storage.DamagedException("a chunk has lost its references");
            } else if (use.references > 0) {
                continue;
            }
            use.dueMillis = now + keepMillis;
            if (row.state == ChunkRow.ABSENT || (scope.equals(PRIVATE) && row.uses.size() > 1)) {
                endUse(scope, row);
            }
        }
    }

    /** Makes each listed chunk that is garbage in the scope due for collection after {@code keepMillis}. */
    public void abandon(String scope, List<ChunkId> ids, long keepMillis) throws IOException {
        for (ChunkId id : ids) {
            ChunkRow row = rows.get(id);
            if (row.uses.containsKey(scope)) {
                row.change(scope).dueMillis = now + keepMillis;
            }
        }
    }

    /** Ends a use that has no references, and frees the chunk if that was the last use. */
    private void endUse(String scope, ChunkRow row) throws IOException {
        rows.removeUse(row, scope);
        if (row.id.index()) {
            Chunk index = readIndex(row.id);
            release(scope, index.children(), 0);
            if (row.uses.isEmpty()) {
                contents.delete(row.id.key());
                grownBytes -= index.content().remaining();
            }
        }
        if (row.uses.isEmpty()) {
            place(row, null);
            row.state = ChunkRow.ABSENT;
        }
    }

    /** Whether there is any garbage, due or not. */
    public boolean hasGarbage() throws IOException {
        return rows.hasGarbage();
    }

    /**
     * Runs one round of garbage collection, and returns whether it collected anything.
     *
     * @param early whether to also collect garbage that is not due yet
     */
    public boolean collect(boolean early, int roundChunks) throws IOException {
        if (!hasGarbage()) {
            return false;
        }
        Set<ChunkId> pinned = pins.all();
        List<ChunkRows.Garbage> due = new ArrayList<>();
        int[] chunks = {0};
        rows.scanGarbage((garbage, dueMillis) -> {
            long wait = dueMillis - now;
            // No wait is set longer than RESUME_MILLIS, so a longer wait comes from a clock that was wrong.
            if ((early || wait <= 0 || wait > RESUME_MILLIS) && !pinned.contains(garbage.id())) {
                due.add(garbage);
                chunks[0] += 1 + (garbage.id().index() ? garbage.id().size() / Chunker.NORMAL_BYTES : 0);
            }
            return chunks[0] < roundChunks;
        });
        for (ChunkRows.Garbage garbage : due) {
            ChunkRow row = rows.get(garbage.id());
            ChunkRow.Use use = row.uses.get(garbage.scope());
            if (use == null || use.references > 0) {
                throw new Storage.DamagedException("a chunk is listed as garbage, and is none");
            }
            endUse(garbage.scope(), row);
        }
        return !due.isEmpty();
    }

    /** Writes what has changed. */
    public void flush() throws IOException {
        rows.flush();
        packs.flush();
    }
}

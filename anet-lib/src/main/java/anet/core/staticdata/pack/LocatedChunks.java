package anet.core.staticdata.pack;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.Location;
import anet.core.staticdata.store.StoreTransaction;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import anet.storage.Folder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Some chunks of one record, with the places that a transaction has looked up for them. A worker then reads them, without
 * the storage thread.
 */
public final class LocatedChunks {
    /** A chunk could not be read: it is damaged or missing, or compaction has moved it since it was located. */
    static final class Unreadable extends IOException {
        private static final long serialVersionUID = 1;

        final transient StaticRecord record;
        final transient ChunkId id;
        final transient @Nullable Location location;

        private Unreadable(StaticRecord record, ChunkId id, @Nullable Location location, String reason) {
            super(reason);
            this.record = record;
            this.id = id;
            this.location = location;
        }
    }

    public final StaticRecord record;
    final List<ChunkId> ids;

    private final Folder folder;
    private final Map<ChunkId, Location> locations = new HashMap<>();
    private final Map<ChunkId, Chunk> fromTable = new HashMap<>();

    public LocatedChunks(StoreTransaction transaction, StaticRecord record, List<ChunkId> ids) throws IOException {
        this.record = record;
        this.ids = ids;
        this.folder = transaction.folder();
        for (ChunkId id : ids) {
            Location location = transaction.chunks().locate(id);
            // The table has the index chunks, and the data chunks too in a damaged store of format 1.
            Chunk inTable = location == null ? transaction.chunks().readFromTable(id) : null;
            if (location != null) {
                locations.put(id, location);
            } else if (inTable != null) {
                fromTable.put(id, inTable);
            }
        }
    }

    Reader reader() {
        return new Reader();
    }

    /** Reads the chunks, on one thread. Chunks that follow each other in a pack share one read. */
    public final class Reader {
        private ByteBuffer run = ByteBuffer.allocate(0);
        private long runPack;
        private int runOffset;

        public List<ChunkId> ids() {
            return ids;
        }

        /** Returns a chunk's content, checked against its checksum. It is valid until the thread's next read. */
        public ByteBuffer read(ChunkId id) throws IOException {
            Chunk inTable = fromTable.get(id);
            Location location = locations.get(id);
            if (inTable != null) {
                return inTable.content();
            } else if (location == null) {
                throw new Unreadable(record, id, null, "a chunk is missing");
            }
            if (location.pack() != runPack
                    || location.offset() < runOffset
                    || location.offset() + id.size() > runOffset + run.limit()) {
                readRun(id, location);
            }
            ByteBuffer content = run.slice(location.offset() - runOffset, id.size());
            if (Location.checksumOf(content) != location.checksum()) {
                throw unreadable(id, "a chunk does not match its checksum");
            }
            return content;
        }

        /** Like {@link #read}, and also checks the chunk's hash. */
        public ByteBuffer readHashed(ChunkId id) throws IOException {
            ByteBuffer content = read(id);
            if (!id.names(content)) {
                throw unreadable(id, "a chunk does not match its hash");
            }
            return content;
        }

        private Unreadable unreadable(ChunkId id, String reason) {
            Location location = requireNonNull(locations.get(id));
            return new Unreadable(record, id, location, "pack " + Location.fileName(location.pack()) + ": " + reason);
        }

        private void readRun(ChunkId first, Location start) throws Unreadable {
            int length = 0;
            for (ChunkId id : ids.subList(ids.indexOf(first), ids.size())) {
                Location next = locations.get(id);
                if (next == null
                        || next.pack() != start.pack()
                        || next.offset() != start.offset() + length
                        || length + id.size() > Folder.MAX_READ_BYTES) {
                    break;
                }
                length += id.size();
            }
            runPack = start.pack();
            runOffset = start.offset();
            run = ByteBuffer.allocate(0);
            try {
                run = folder.read(Location.fileName(runPack), runOffset, length);
            } catch (IOException e) {
                throw unreadable(first, AnetException.describe(e));
            }
            if (run.limit() < first.size()) {
                throw unreadable(first, "the file is cut short");
            }
        }
    }
}

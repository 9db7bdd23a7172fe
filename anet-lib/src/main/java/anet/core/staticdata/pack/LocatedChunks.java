package anet.core.staticdata.pack;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.Location;
import anet.core.staticdata.store.StoreTransaction;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import anet.storage.Folder;
import java.io.Closeable;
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

        final transient ChunkId id;
        final transient @Nullable Location location;

        private Unreadable(ChunkId id, @Nullable Location location, String reason) {
            super(reason);
            this.id = id;
            this.location = location;
        }
    }

    private static final ThreadLocal<ByteBuffer> BUFFER =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(ChunkId.MAX_DATA_BYTES));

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

    Reader open() {
        return new Reader();
    }

    /** Reads the chunks, on one thread. */
    public final class Reader implements Closeable {

        private Folder.@Nullable Reader file;
        private long filePack;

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
                throw new Unreadable(id, null, "a chunk is missing");
            }
            ByteBuffer content = BUFFER.get().slice(0, id.size());
            try {
                fileOf(location.pack()).read(content, location.offset());
            } catch (IOException e) {
                throw unreadable(id, AnetException.describe(e));
            }
            if (Location.checksumOf(content.flip()) != location.checksum()) {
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
            return new Unreadable(id, location, "pack " + Location.fileName(location.pack()) + ": " + reason);
        }

        private Folder.Reader fileOf(long pack) throws IOException {
            if (file == null || pack != filePack) {
                close();
                file = folder.open(Location.fileName(pack));
                filePack = pack;
            }
            return file;
        }

        @Override
        public void close() throws IOException {
            Folder.Reader open = file;
            file = null;
            if (open != null) {
                open.close();
            }
        }
    }
}

package anet.core.staticdata.pack;

import anet.core.staticdata.store.StoreTransaction;
import anet.record.ChunkId;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A range of a record's value, with the chunks that hold it. */
public final class ValueSlice {
    public final LocatedChunks chunks;

    private final StaticRecord record;
    private final int length;

    /** How many bytes of the first chunk, or of a small value, lie before the range. */
    private final int skip;

    /** The range must lie within the value. */
    public ValueSlice(StoreTransaction transaction, List<String> clusters, StaticRecord record, long offset, int length)
            throws IOException {
        List<ChunkId> ids = new ArrayList<>();
        long start = 0;
        long at = 0;
        for (ChunkId index : record.indexes()) {
            if (length == 0 || at >= offset + length || at + index.size() <= offset) {
                at += index.size();
                continue;
            }
            for (ChunkId chunk :
                    ChunkReader.readIndex(transaction, clusters, record, index).children()) {
                if (at < offset + length && at + chunk.size() > offset) {
                    start = ids.isEmpty() ? at : start;
                    ids.add(chunk);
                }
                at += chunk.size();
            }
        }
        this.chunks = new LocatedChunks(transaction, record, ids);
        this.record = record;
        this.length = length;
        this.skip = (int) (offset - start);
    }

    /** Whether {@link #copy} reads no file. */
    public boolean isInMemory() {
        return chunks.ids.isEmpty();
    }

    /** Copies the range into {@code target} from {@code at} on, and returns {@code target}. */
    public byte[] copy(LocatedChunks.Reader reader, byte[] target, int at) throws IOException {
        if (isInMemory() && length > 0) {
            record.bodyView().get(skip, target, at, length);
        }
        int done = 0;
        for (ChunkId id : chunks.ids) {
            int from = done == 0 ? skip : 0;
            int count = Math.min(id.size() - from, length - done);
            reader.read(id).get(from, target, at + done, count);
            done += count;
        }
        return target;
    }

    /** Reads on the calling thread. Within the transaction that made the slice, its chunks cannot move. */
    public byte[] copyNow(byte[] target, int at) throws IOException {
        return copy(chunks.reader(), target, at);
    }
}

package anet.core.staticdata.backup;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Streams;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.store.TableKeys;
import anet.packet.Aep;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.record.StaticRecord;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;

/**
 * The file format of an export of records and chunks. The static methods write it; an instance parses it incrementally.
 *
 * <pre>"ANETEXPORT1\n", then frames of: u8 kind, u32 length, bytes, u32 CRC-32 of those three</pre>
 */
public final class ExportFormat {
    public static final String START = "ANETEXPORT1\n";
    private static final int DATA = 1;
    private static final int INDEX = 2;
    private static final int RECORD = 3;
    /** The last frame, which holds the number of records, as a u64. */
    private static final int END = 4;

    private static final int HEADER_BYTES = 5;

    private byte[] rest = {};
    private long position;
    private long records;
    private boolean ended;

    public static void write(StoreEntry entry, ByteWriter out) {
        frame(
                entry instanceof StoreEntry.ChunkEntry chunk
                        ? (chunk.chunk().id().index() ? INDEX : DATA)
                        : RECORD,
                entry.content(),
                out);
    }

    public static void writeEnd(long records, ByteWriter out) {
        frame(END, new ByteWriter().i64(records).since(0), out);
    }

    private static void frame(int kind, ByteBuffer bytes, ByteWriter out) {
        byte[] header =
                new ByteWriter(HEADER_BYTES).u8(kind).i32(bytes.remaining()).toBytes();
        CRC32 checksum = new CRC32();
        checksum.update(header);
        checksum.update(bytes.duplicate());
        out.raw(header).raw(bytes).i32((int) checksum.getValue());
    }

    /**
     * Parses the next bytes, and adds the entries that they complete to {@code entries}. The added entries are valid
     * even if the method then throws.
     */
    public void read(byte[] bytes, boolean last, List<StoreEntry> entries) throws AnetException {
        byte[] data = TableKeys.join(rest, bytes);
        ByteReader in = new ByteReader(data);
        if (position == 0 && (data.length >= START.length() || last)) {
            if (!Streams.startsWith(data, START)) {
                throw Failure.FAILED.because(
                        Streams.startsWith(data, "ANETEXPORT")
                                ? "the export is from a newer version of ANet, or was changed as text"
                                : "the input is not an ANet export");
            }
            in.raw(START.length());
        }
        int done = in.position();
        try {
            while (position + done > 0 && !ended && readFrame(data, in, entries)) {
                done = in.position();
            }
        } catch (MalformedException e) {
            throw Failure.FAILED.because("the export is damaged at byte " + (position + done) + ": " + e.getMessage());
        }
        position += done;
        rest = Arrays.copyOfRange(data, done, data.length);
        if (ended ? rest.length > 0 : last) {
            throw Failure.FAILED.because(ended ? "the export goes on after its end" : "the export is cut short");
        }
    }

    private boolean readFrame(byte[] data, ByteReader in, List<StoreEntry> entries) {
        if (in.remaining() < HEADER_BYTES) {
            return false;
        }
        int start = in.position();
        int kind = in.u8();
        int length = in.i32();
        if (length < 0 || length > Aep.MAX_BYTES) {
            throw new MalformedException("a frame claims " + Integer.toUnsignedString(length) + " bytes");
        }
        if (in.remaining() < length + Integer.BYTES) {
            return false;
        }
        CRC32 checksum = new CRC32();
        checksum.update(data, start, HEADER_BYTES + length);
        byte[] bytes = in.raw(length);
        if (in.i32() != (int) checksum.getValue()) {
            throw new MalformedException("a checksum is wrong");
        }
        if (kind == DATA || kind == INDEX) {
            entries.add(new StoreEntry.ChunkEntry(Chunk.of(kind == INDEX, ByteBuffer.wrap(bytes))));
        } else if (kind == RECORD) {
            entries.add(new StoreEntry.RecordEntry(StaticRecord.parse(bytes)));
            records++;
        } else if (kind == END && new ByteReader(bytes).i64() == records) {
            ended = true;
        } else {
            throw new MalformedException(
                    kind == END ? "records are missing" : "a frame is of the unknown kind " + kind);
        }
        return true;
    }
}

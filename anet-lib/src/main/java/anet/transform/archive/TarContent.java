package anet.transform.archive;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.ForwardingInput;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.apache.commons.compress.archivers.tar.TarArchiveStructSparse;
import org.apache.commons.io.input.BoundedInputStream;

/** The content of a tar entry: the stretches of data that the archive holds, and zeros for any holes between them. */
final class TarContent extends ForwardingInput {
    private static final int MAX_STRETCHES = 1 << 20;

    private final Queue<TarArchiveStructSparse> stretches = new ArrayDeque<>();
    private final long size;
    private final boolean hasHoles;
    private long position;

    TarContent(InputStream data, List<TarArchiveStructSparse> map, long size) throws IOException {
        super(data);
        this.size = size;
        long end = 0;
        long stored = 0;
        for (TarArchiveStructSparse stretch : map) {
            if (stretch.getNumbytes() > 0) {
                if (stretch.getOffset() < end || stretch.getNumbytes() > size - stretch.getOffset()) {
                    throw new IOException("a sparse file's map is garbled");
                }
                stretches.add(stretch);
                end = stretch.getOffset() + stretch.getNumbytes();
                stored += stretch.getNumbytes();
            }
        }
        if (size < 0) {
            throw new IOException("a sparse file has no size");
        }
        this.hasHoles = stored < size;
    }

    static void checkSize(List<?> map) throws AnetException {
        if (map.size() > MAX_STRETCHES) {
            throw Failure.REFUSED.because("a sparse file in the tar data has more holes than the limit");
        }
    }

    /** Reads the map that begins the content in GNU's format 1.0: decimal numbers on lines, padded to a record. */
    static List<TarArchiveStructSparse> readMap(InputStream content) throws IOException {
        BoundedInputStream in =
                BoundedInputStream.builder().setInputStream(content).get();
        List<TarArchiveStructSparse> map = new ArrayList<>();
        for (long left = readNumber(in); left > 0; left--) {
            map.add(new TarArchiveStructSparse(readNumber(in), readNumber(in)));
            checkSize(map);
        }
        in.readNBytes(Math.floorMod(-in.getCount(), Tar.RECORD_BYTES));
        return map;
    }

    private static long readNumber(InputStream in) throws IOException {
        StringBuilder digits = new StringBuilder();
        for (int next = in.read(); next != '\n' && digits.length() < 20; next = in.read()) {
            digits.append((char) next);
        }
        return PaxRecords.parse(digits.toString());
    }

    boolean hasHoles() {
        return hasHoles;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        if (position == size) {
            return length == 0 ? 0 : -1;
        }
        TarArchiveStructSparse next = stretches.peek();
        long holeEnd = next == null ? size : next.getOffset();
        int count;
        if (next == null || position < holeEnd) {
            count = (int) Math.min(length, holeEnd - position);
            Arrays.fill(bytes, offset, offset + count, (byte) 0);
        } else {
            long left = next.getOffset() + next.getNumbytes() - position;
            count = source.read(bytes, offset, (int) Math.min(length, left));
            if (count < 0) {
                throw new EOFException();
            } else if (count == left) {
                stretches.remove();
            }
        }
        position += count;
        return count;
    }

    /** The archive goes on. */
    @Override
    public void close() {}
}

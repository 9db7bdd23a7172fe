package anet.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;

/** Copying and looking ahead. */
public final class Streams {
    public static final int BUFFER_BYTES = 64 << 10;

    private Streams() {}

    public static long copy(InputStream in, OutputStream out) throws IOException {
        // Small at first: most files of an archive are.
        byte[] buffer = new byte[4096];
        long total = 0;
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            out.write(buffer, 0, count);
            total += count;
            buffer = count == buffer.length && count < BUFFER_BYTES ? new byte[BUFFER_BYTES] : buffer;
        }
        return total;
    }

    public static BufferedInputStream buffered(InputStream in) {
        return in instanceof BufferedInputStream buffered ? buffered : new BufferedInputStream(in, BUFFER_BYTES);
    }

    /** The next bytes, which stay to be read. */
    public static byte[] peek(BufferedInputStream in, int count) throws IOException {
        in.mark(count);
        byte[] head = in.readNBytes(count);
        in.reset();
        // An old mark would make the buffer keep, and copy, all that is read after it.
        in.mark(0);
        return head;
    }

    /** Reads to the end, unless it meets a byte that is not zero. */
    public static boolean isZeros(InputStream in) throws IOException {
        for (byte[] block = in.readNBytes(BUFFER_BYTES); block.length > 0; block = in.readNBytes(BUFFER_BYTES)) {
            if (!Arrays.equals(block, new byte[block.length])) {
                return false;
            }
        }
        return true;
    }

    public static boolean startsWith(byte[] head, String latin1) {
        return new String(head, 0, Math.min(head.length, latin1.length()), ISO_8859_1).equals(latin1);
    }
}

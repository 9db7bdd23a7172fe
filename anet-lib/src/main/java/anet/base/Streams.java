package anet.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;

/** Static methods that copy, buffer and peek at byte streams. */
public final class Streams {
    public static final int BUFFER_BYTES = 64 << 10;

    private Streams() {}

    public static long copy(InputStream in, OutputStream out) throws IOException {
        // The buffer starts small, because most files in an archive are small.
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

    /** Returns the next bytes without consuming them. */
    public static byte[] peek(BufferedInputStream in, int count) throws IOException {
        in.mark(count);
        byte[] head = in.readNBytes(count);
        in.reset();
        // An old mark would make the buffer keep, and copy, all that is read after it.
        in.mark(0);
        return head;
    }

    /** Whether the rest of the stream is all zeros. Reading stops early if it is not. */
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

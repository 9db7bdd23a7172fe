package anet.ctl.query;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Reads the lines of a stream, without their LF, in batches of as many lines as have arrived. It stops at a line that
 * is too long.
 */
final class LineBatches {
    private final InputStream in;
    private final int maxLineBytes;
    private final byte[] buffer;
    private int filled;
    private long count;
    private boolean ended;

    LineBatches(InputStream in, int maxLineBytes) {
        this.in = in;
        this.maxLineBytes = maxLineBytes;
        this.buffer = new byte[maxLineBytes + 1];
    }

    /** Waits for at least one line, and returns the batch. Returns an empty list at the end. */
    List<byte[]> next() throws IOException {
        List<byte[]> lines = new ArrayList<>();
        while (lines.isEmpty() && !ended && !overlong()) {
            int read = in.read(buffer, filled, buffer.length - filled);
            ended = read < 0;
            if (!ended) {
                split(filled + read, lines);
            } else if (filled > 0) {
                lines.add(Arrays.copyOf(buffer, filled));
            }
        }
        count += lines.size();
        return lines;
    }

    private void split(int end, List<byte[]> lines) {
        int start = 0;
        for (int index = filled; index < end; index++) {
            if (buffer[index] == '\n') {
                lines.add(Arrays.copyOfRange(buffer, start, index));
                start = index + 1;
            }
        }
        filled = end - start;
        System.arraycopy(buffer, start, buffer, 0, filled);
    }

    boolean overlong() {
        return filled > maxLineBytes;
    }

    long count() {
        return count;
    }
}

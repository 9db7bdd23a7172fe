package anet.cli;

import anet.base.PassingInput;
import anet.base.Units;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** A progress bar on stderr. It shows only on a terminal, only for long work, and leaves nothing behind. */
public final class Progress implements AutoCloseable {
    public static final long UNKNOWN = -1;
    private static final long DELAY_NANOS = 500_000_000;
    private static final long REDRAW_NANOS = 100_000_000;
    private static final int WIDTH = 30;

    private final boolean enabled;
    private final long totalBytes;
    private final long startNanos = System.nanoTime();
    private long nextNanos = startNanos + DELAY_NANOS;
    private long bytes;
    private boolean shown;

    /** @param dataToStdout whether the command's data goes there, which a bar on the same terminal would garble */
    public Progress(long totalBytes, boolean dataToStdout) {
        this.enabled = Terminal.isError() && !(dataToStdout && Terminal.isOutput());
        this.totalBytes = totalBytes;
    }

    /** Counts what is read from the stream. */
    public InputStream watch(InputStream in) {
        return !enabled
                ? in
                : new PassingInput(in) {
                    @Override
                    public int read(byte[] buffer, int offset, int length) throws IOException {
                        int count = source.read(buffer, offset, length);
                        advance(Math.max(0, count));
                        return count;
                    }
                };
    }

    /** Counts what is written to the stream. */
    public OutputStream watch(OutputStream out) {
        return new FilterOutputStream(out) {
            @Override
            public void write(byte[] buffer, int offset, int length) throws IOException {
                out.write(buffer, offset, length);
                advance(length);
            }
        };
    }

    public void advance(long count) {
        bytes += count;
        long now = System.nanoTime();
        if (!enabled || now - nextNanos < 0) {
            return;
        }
        nextNanos = now + REDRAW_NANOS;
        shown = true;
        String figures =
                Units.formatSize(bytes) + "  " + Units.formatSize((long) (bytes * 1e9 / (now - startNanos))) + "/s";
        if (totalBytes > 0) {
            int percent = (int) Math.min(100, bytes * 100 / totalBytes);
            figures = "[" + "#".repeat(percent * WIDTH / 100) + "-".repeat(WIDTH - percent * WIDTH / 100) + "] "
                    + percent + "%  " + figures;
        }
        Program.stderr("\r" + figures + "\033[K");
    }

    @Override
    public void close() {
        if (shown) {
            Program.stderr("\r\033[K");
        }
    }
}

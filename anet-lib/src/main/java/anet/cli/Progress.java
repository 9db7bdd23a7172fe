package anet.cli;

import anet.base.ForwardingInput;
import anet.base.Units;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** A progress bar on stderr. It appears only on a terminal and only for long work, and is erased when it is closed. */
public final class Progress implements AutoCloseable {
    public static final long UNKNOWN = -1;
    private static final long DELAY_NANOS = 500_000_000;
    private static final long REDRAW_NANOS = 100_000_000;
    private static final int WIDTH = 30;

    private final Program program;
    private final boolean enabled;
    private final long total;

    /** The plural name of what is counted, such as "jobs"; empty for bytes. */
    private final String unit;

    private final long startNanos = System.nanoTime();
    private long nextNanos = startNanos + DELAY_NANOS;
    private long done;
    private boolean shown;

    /**
     * @param dataToStdout whether the command's data goes to stdout, where a bar on the same terminal would garble it
     */
    public Progress(Program program, long totalBytes, boolean dataToStdout) {
        this(
                program,
                totalBytes,
                program.terminal().isError()
                        && !(dataToStdout && program.terminal().isOutput()),
                "");
    }

    private Progress(Program program, long total, boolean enabled, String unit) {
        this.program = program;
        this.enabled = enabled;
        this.total = total;
        this.unit = unit;
    }

    /**
     * Creates a bar that counts items instead of bytes. The caller closes the bar before writing to the terminal, and
     * {@link #advance} draws it again.
     */
    public static Progress counting(Program program, long total, String unit) {
        return new Progress(program, total, program.terminal().isError(), unit);
    }

    /** Counts what is read from the stream. */
    public InputStream watch(InputStream in) {
        return !enabled
                ? in
                : new ForwardingInput(in) {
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
        done += count;
        long now = System.nanoTime();
        if (!enabled || now - nextNanos < 0) {
            return;
        }
        nextNanos = now + REDRAW_NANOS;
        shown = true;
        String figures = unit.isEmpty()
                ? Units.formatSize(done) + "  " + Units.formatSize((long) (done * 1e9 / (now - startNanos))) + "/s"
                : done + " of " + total + " " + unit;
        if (total > 0) {
            int percent = (int) Math.min(100, done * 100 / total);
            figures = "[" + "#".repeat(percent * WIDTH / 100) + "-".repeat(WIDTH - percent * WIDTH / 100) + "] "
                    + percent + "%  " + figures;
        }
        program.stderr("\r" + figures + "\033[K");
    }

    @Override
    public void close() {
        if (shown) {
            shown = false;
            program.stderr("\r\033[K");
        }
    }
}

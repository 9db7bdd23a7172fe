package anet.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Standard output as a byte stream. Unlike {@code System.out} it throws on a write error, and signals a closed pipe
 * separately, with {@link Closed}.
 */
public final class Stdout extends OutputStream {
    /** Thrown when the reader of the output has closed the pipe. The program then ends quietly. */
    public static final class Closed extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private final OutputStream out;
    private final boolean own;

    Stdout() {
        out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 64 << 10);
        own = true;
    }

    /** Wraps a stream that the caller owns. That stream is never closed. */
    Stdout(OutputStream borrowed) {
        out = borrowed;
        own = false;
    }

    public void line(String text) throws IOException {
        write((text + "\n").getBytes(UTF_8));
    }

    @Override
    public void write(int value) throws IOException {
        try {
            out.write(value);
        } catch (IOException e) {
            throw explain(e);
        }
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            out.write(bytes, offset, length);
        } catch (IOException e) {
            throw explain(e);
        }
    }

    @Override
    public void flush() throws IOException {
        try {
            out.flush();
        } catch (IOException e) {
            throw explain(e);
        }
    }

    /** Only flushes: the stream lasts as long as the program. */
    @Override
    public void close() throws IOException {
        flush();
    }

    /**
     * Closes the process's stdout, so that its reader sees the end while the program goes on. A borrowed stream is only
     * flushed.
     */
    public void end() throws IOException {
        flush();
        if (own) {
            out.close();
        }
    }

    private static AnetException explain(IOException error) {
        if (AnetException.describe(error).contains("Broken pipe")) {
            throw new Closed();
        }
        return AnetException.of(error).about("cannot write to standard output");
    }
}

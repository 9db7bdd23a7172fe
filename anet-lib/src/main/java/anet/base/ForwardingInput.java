package anet.base;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/**
 * The base class for an input stream that wraps another. Every way of reading goes through
 * {@link #read(byte[], int, int)}, the only method that a subclass has to implement.
 */
public abstract class ForwardingInput extends InputStream {
    protected final InputStream source;

    protected ForwardingInput(InputStream source) {
        this.source = source;
    }

    @Override
    public abstract int read(byte[] bytes, int offset, int length) throws IOException;

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xFF;
    }

    /** Copies with a larger buffer than the JDK's default. */
    @Override
    public final long transferTo(OutputStream out) throws IOException {
        return Streams.copy(this, out);
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}

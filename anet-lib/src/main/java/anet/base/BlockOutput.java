package anet.base;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/**
 * The base class for an output stream that processes its data in blocks of a fixed size. A full block is passed to
 * {@link #consume} only when more data follows or the stream closes, so the last block is always known as such.
 */
public abstract class BlockOutput extends OutputStream {
    private final int blockBytes;
    /** Grows on demand up to the block size, so that a little data takes little memory. */
    private byte[] block = {};

    private int filled;
    private boolean closed;

    protected BlockOutput(int blockBytes) {
        this.blockBytes = blockBytes;
    }

    /**
     * Processes one block. The array is reused. Only the last block may be short, and it is empty only if the whole
     * stream is.
     */
    protected abstract void consume(byte[] bytes, int length, boolean last) throws IOException;

    @Override
    public final void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public final void write(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
            if (filled == blockBytes) {
                consume(block, filled, false);
                filled = 0;
            }
            int count = Math.min(length - done, blockBytes - filled);
            if (filled + count > block.length) {
                block = Arrays.copyOf(block, Math.min(blockBytes, Math.max(filled + count, 2 * block.length)));
            }
            System.arraycopy(bytes, offset + done, block, filled, count);
            filled += count;
            done += count;
        }
    }

    @Override
    public final void close() throws IOException {
        if (!closed) {
            closed = true;
            consume(block, filled, true);
        }
    }
}

package anet.base;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/** A stream that is consumed in blocks of one size. A full block is passed on only when more follows it. */
public abstract class BlockOutput extends OutputStream {
    private final int blockBytes;
    /** Grows to its size, so that a little data takes little memory. */
    private byte[] block = {};

    private int filled;
    private boolean closed;

    protected BlockOutput(int blockBytes) {
        this.blockBytes = blockBytes;
    }

    /** The array is reused. Only the last block may be short, and it is empty only if the whole stream is. */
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

package anet.base;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The base class for an input stream whose subclass produces the data one block at a time. */
public abstract class BlockInput extends InputStream {
    private ByteBuffer block = ByteBuffer.allocate(0);
    private boolean ended;

    /** The next block, which may be empty and may be reused by the next call; null at the end. */
    protected abstract @Nullable ByteBuffer nextBlock() throws IOException;

    private boolean fill() throws IOException {
        while (!ended && !block.hasRemaining()) {
            ByteBuffer next = nextBlock();
            if (next == null) {
                ended = true;
            } else {
                block = next;
            }
        }
        return !ended;
    }

    @Override
    public final int read() throws IOException {
        return fill() ? block.get() & 0xFF : -1;
    }

    @Override
    public final int read(byte[] bytes, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        if (!fill()) {
            return -1;
        }
        int count = Math.min(length, block.remaining());
        block.get(bytes, offset, count);
        return count;
    }

    /** Writes each block as it is, without a buffer in between. */
    @Override
    public long transferTo(OutputStream out) throws IOException {
        long total = 0;
        while (fill() && block.hasArray()) {
            out.write(block.array(), block.arrayOffset() + block.position(), block.remaining());
            total += block.remaining();
            block.position(block.limit());
        }
        return total + (ended ? 0 : super.transferTo(out));
    }
}

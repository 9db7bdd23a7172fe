package anet.base.file;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Parallel;
import anet.base.Streams;
import com.sun.nio.file.ExtendedOpenOption;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * A buffered stream into a new file. Once the file is large, the rest is written on another thread, and past the page
 * cache (O_DIRECT). So it evicts nothing that other programs use, and the final sync has little left to do.
 */
public final class FileOutput extends OutputStream {
    /** What the offset, the length and the memory address of a direct write must be multiples of. */
    private static final int BLOCK_BYTES = 4096;

    public static final long CACHED_BYTES = 16 << 20;
    private static final int LARGE_BUFFER_BYTES = 4 << 20;

    private final Path file;
    private final FileChannel channel;
    private ByteBuffer buffer = ByteBuffer.allocate(Streams.BUFFER_BYTES);

    /** The write that runs on the other thread, which then hands its buffer back. Null while the file is small. */
    private @Nullable Future<ByteBuffer> behind;

    /** Where in the file the buffer begins. */
    private long offset;

    private int flushedBytes;

    public FileOutput(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
        for (int done = 0; done < length; ) {
            int count = Math.min(length - done, buffer.remaining());
            buffer.put(bytes, from + done, count);
            done += count;
            if (!buffer.hasRemaining()) {
                writeFullBuffer();
            }
        }
    }

    private void writeFullBuffer() throws IOException {
        ByteBuffer full = buffer.flip();
        long at = offset;
        offset += full.limit();
        flushedBytes = 0;
        if (!full.isDirect()) {
            writeFully(channel, full, at);
            buffer = offset < CACHED_BYTES ? full.clear() : allocateAligned();
            return;
        }
        buffer = behind == null ? allocateAligned() : await(behind);
        behind = Parallel.start(() -> {
            writeDirect(full, at);
            return full.clear();
        });
    }

    private static ByteBuffer allocateAligned() {
        return ByteBuffer.allocateDirect(LARGE_BUFFER_BYTES + BLOCK_BYTES)
                .alignedSlice(BLOCK_BYTES)
                .slice(0, LARGE_BUFFER_BYTES);
    }

    private void writeDirect(ByteBuffer bytes, long at) throws IOException {
        try (FileChannel direct = FileChannel.open(
                file, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS, ExtendedOpenOption.DIRECT)) {
            writeFully(direct, bytes, at);
        } catch (IOException | UnsupportedOperationException refused) {
            // Not every file system writes directly. If the fault is the disk's, this fails too.
            writeFully(channel, bytes.rewind(), at);
        }
    }

    private static void writeFully(FileChannel target, ByteBuffer bytes, long at) throws IOException {
        while (bytes.hasRemaining()) {
            target.write(bytes, at + bytes.position());
        }
    }

    private static ByteBuffer await(Future<ByteBuffer> write) throws IOException {
        try {
            return write.get();
        } catch (ExecutionException e) {
            throw AnetException.of(requireNonNull(e.getCause()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    /** The bytes stay in the buffer too, so that later writes still begin at the start of a block. */
    @Override
    public void flush() throws IOException {
        if (behind != null) {
            await(behind);
        }
        writeFully(channel, buffer.slice(flushedBytes, buffer.position() - flushedBytes), offset + flushedBytes);
        flushedBytes = buffer.position();
    }
}

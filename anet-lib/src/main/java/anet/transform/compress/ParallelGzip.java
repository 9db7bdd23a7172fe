package anet.transform.compress;

import anet.base.BlockOutput;
import anet.transform.SingleFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/**
 * An output stream that writes one gzip member, and deflates its blocks in parallel. Each block is primed with the 32
 * KiB before it and ends on a byte boundary, so the blocks join into one deflate stream, which is the same for any
 * number of cores.
 */
final class ParallelGzip extends BlockOutput {
    private static final int BLOCK_BYTES = 256 << 10;
    private static final int WINDOW_BYTES = 32 << 10;
    private static final int MAX_PENDING = 3 * SingleFormat.CORES;
    private static final ExecutorService WORKERS = Executors.newFixedThreadPool(SingleFormat.CORES, task -> {
        Thread thread = new Thread(task, "anet-gzip");
        thread.setDaemon(true);
        return thread;
    });

    private final OutputStream out;
    private final int level;
    private final CRC32 checksum = new CRC32();
    private final Queue<CompletableFuture<byte[]>> pending = new ArrayDeque<>();
    private byte[] previous = {};
    private long totalBytes;

    ParallelGzip(OutputStream out, int level) throws IOException {
        super(BLOCK_BYTES);
        this.out = out;
        this.level = level;
        // Deflate, no flags, no time, Unix.
        out.write(HexFormat.of().parseHex("1f8b0800000000000003"));
    }

    @Override
    protected void consume(byte[] bytes, int length, boolean last) throws IOException {
        byte[] block = Arrays.copyOf(bytes, length);
        byte[] before = previous;
        previous = block;
        checksum.update(block);
        totalBytes += length;
        pending.add(CompletableFuture.supplyAsync(() -> deflate(before, block, last), last ? Runnable::run : WORKERS));
        while (pending.size() > (last ? 0 : MAX_PENDING)) {
            out.write(pending.remove().join());
        }
        if (last) {
            out.write(ByteBuffer.allocate(8)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putInt((int) checksum.getValue())
                    .putInt((int) totalBytes)
                    .array());
            out.close();
        }
    }

    private byte[] deflate(byte[] before, byte[] block, boolean last) {
        Deflater deflater = new Deflater(level, true);
        try {
            if (before.length > 0) {
                deflater.setDictionary(before, before.length - WINDOW_BYTES, WINDOW_BYTES);
            }
            deflater.setInput(block);
            if (last) {
                deflater.finish();
            }
            // More than deflate's worst case, so that it never stops for lack of room.
            ByteBuffer deflated = ByteBuffer.allocate(block.length + block.length / 64 + 128);
            do {
                deflater.deflate(deflated, last ? Deflater.NO_FLUSH : Deflater.SYNC_FLUSH);
            } while (last ? !deflater.finished() : !deflater.needsInput());
            return Arrays.copyOf(deflated.array(), deflated.position());
        } finally {
            deflater.end();
        }
    }
}

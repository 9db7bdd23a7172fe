package anet.transform.compress;

import anet.base.AnetException;
import anet.base.ForwardingInput;
import anet.base.Streams;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import com.github.luben.zstd.util.Native;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.io.IOUtils;

/**
 * The {@code zstd} compression format (RFC 8878), on the native library. Commons Compress wraps the same library, but
 * cannot limit a decoder's window.
 */
public final class Zstd extends SingleFormat {
    public Zstd() {
        super(
                "ZSTD",
                "zstd",
                "Compresses quickly, on all cores.",
                Set.of(Trait.MAGIC),
                Map.of(
                        "level",
                        "-7 to 22 (3)",
                        "threads",
                        "how many compress (all cores); each takes memory",
                        "memory",
                        "MiB that decoding may take for its window (128)"));
    }

    @Override
    public Optional<String> unavailable() {
        try {
            Native.load();
            return Optional.empty();
        } catch (LinkageError e) {
            return Optional.of("its native library does not load: "
                    + AnetException.describe(e).lines().findFirst().orElse(""));
        }
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException {
        int level = settings.number("level", 3, -7, 22);
        int threads = settings.number("threads", Math.min(CORES, 200), 1, 200);
        return new ZstdOutputStreamNoFinalizer(out, level).setChecksum(true).setWorkers(threads);
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream in) throws IOException {
        int windowLog = 20 + 31 - Integer.numberOfLeadingZeros(settings.number("memory", 128, 1, 2048));
        InputStream frames =
                new ConcatenatedInput(in, name(), head -> recognises(format, head) || isSkippable(head), Zstd::frame);
        return new ZstdInputStreamNoFinalizer(frames).setLongMax(windowLog);
    }

    /** One frame, still compressed. The library would take any padding after the last for a damaged frame. */
    private static InputStream frame(BufferedInputStream in) throws IOException {
        byte[] start = Streams.peek(in, 8);
        if (isSkippable(start)) {
            return skipFrame(in);
        } else if (start.length < 8) {
            throw new EOFException();
        }
        int flags = start[4] & 0xFF;
        boolean singleSegment = (flags & 0x20) != 0;
        int sizeBytes = flags >> 6 == 0 ? (singleSegment ? 1 : 0) : 1 << (flags >> 6);
        int headerBytes = 5 + (singleSegment ? 0 : 1) + (1 << (flags & 3) >> 1) + sizeBytes;
        return new ForwardingInput(in) {
            private int left = headerBytes;
            private boolean last;

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                if (left == 0 && last) {
                    return -1;
                } else if (left == 0) {
                    int block = ByteBuffer.wrap(Arrays.copyOf(Streams.peek(in, 3), 4))
                            .order(ByteOrder.LITTLE_ENDIAN)
                            .getInt();
                    last = (block & 1) != 0;
                    boolean oneRepeatedByte = (block >> 1 & 3) == 1;
                    left = 3 + (oneRepeatedByte ? 1 : block >> 3) + (last && (flags & 4) != 0 ? Integer.BYTES : 0);
                }
                int count = source.read(bytes, offset, Math.min(length, left));
                if (count < 0) {
                    throw new EOFException();
                }
                left -= count;
                return count;
            }
        };
    }

    static boolean isSkippable(byte[] head) {
        return head.length >= 8 && afterSkippableFrames(Arrays.copyOf(head, 8)).length == 0;
    }

    /** Passes over a skippable frame, and returns its content: none. */
    static InputStream skipFrame(InputStream in) throws IOException {
        IOUtils.skipFully(
                in,
                Integer.toUnsignedLong(ByteBuffer.wrap(in.readNBytes(8))
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .getInt(4)));
        return InputStream.nullInputStream();
    }

    @Override
    public boolean recognises(Format format, byte[] head) {
        return Streams.startsWith(afterSkippableFrames(head), "\050\265\057\375");
    }

    /**
     * Returns the bytes after any leading skippable frames. zstd and LZ4 share these frames, and parallel compressors
     * start with such a frame.
     */
    static byte[] afterSkippableFrames(byte[] head) {
        ByteBuffer frames = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN);
        int at = 0;
        while (at + 8 <= head.length && frames.getInt(at) >>> 4 == 0x184D2A5) {
            at = (int) Math.min(head.length, at + 8 + Integer.toUnsignedLong(frames.getInt(at + 4)));
        }
        return Arrays.copyOfRange(head, at, head.length);
    }
}

package anet.transform.compress;

import anet.base.AnetException;
import anet.base.Streams;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import com.github.luben.zstd.util.Native;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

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
        return new ZstdInputStreamNoFinalizer(in).setLongMax(windowLog);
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

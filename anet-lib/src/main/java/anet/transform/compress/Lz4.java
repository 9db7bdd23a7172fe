package anet.transform.compress;

import anet.base.BlockInput;
import anet.base.Streams;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.Set;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;
import net.jpountz.lz4.LZ4FrameInputStream;
import net.jpountz.lz4.LZ4FrameOutputStream;
import net.jpountz.lz4.LZ4SafeDecompressor;
import net.jpountz.xxhash.XXHashFactory;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** The {@code lz4} compression format (LZ4 frames), on lz4-java, which is many times faster than Commons Compress. */
public final class Lz4 extends SingleFormat {
    private static final int INDEPENDENT_BLOCKS = 0x20;
    private static final String LEGACY_START = "\002\041\114\030";
    private static final int LEGACY_BLOCK_BYTES = 8 << 20;

    public Lz4() {
        super(
                "LZ4F",
                "lz4",
                "Compresses very quickly (frame format).",
                Set.of(Trait.MAGIC),
                Map.of("level", "1 to 12 (1); from 3 up it is much slower"));
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException {
        int level = settings.number("level", 1, 1, 12);
        LZ4Factory codecs = LZ4Factory.fastestInstance();
        return new LZ4FrameOutputStream(
                out,
                LZ4FrameOutputStream.BLOCKSIZE.SIZE_256KB,
                -1,
                level < 3 ? codecs.fastCompressor() : codecs.highCompressor(level),
                XXHashFactory.fastestInstance().hash32(),
                LZ4FrameOutputStream.FLG.Bits.BLOCK_INDEPENDENCE,
                LZ4FrameOutputStream.FLG.Bits.CONTENT_CHECKSUM);
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream in) throws IOException {
        return new ConcatenatedInput(
                in, name(), head -> recognises(format, head) || Zstd.isSkippable(head), Lz4::frame);
    }

    private static InputStream frame(BufferedInputStream buffered) throws IOException {
        byte[] frame = Streams.peek(buffered, 8);
        if (Zstd.isSkippable(frame)) {
            return Zstd.skipFrame(buffered);
        } else if (Streams.startsWith(frame, LEGACY_START)) {
            buffered.skipNBytes(LEGACY_START.length());
            return legacyFrame(buffered);
        }
        // lz4-java cannot read blocks that refer to earlier ones, which the C library writes by default.
        boolean linked = frame.length > 4 && (frame[4] & INDEPENDENT_BLOCKS) == 0;
        return linked ? new FramedLZ4CompressorInputStream(buffered, false) : new LZ4FrameInputStream(buffered, true);
    }

    /** What {@code lz4 -l} writes: blocks after their lengths, with no checksum and no end mark. */
    private static InputStream legacyFrame(BufferedInputStream in) {
        LZ4SafeDecompressor codec = LZ4Factory.fastestInstance().safeDecompressor();
        byte[] block = new byte[LEGACY_BLOCK_BYTES];
        return new BlockInput() {
            @Override
            protected @Nullable ByteBuffer nextBlock() throws IOException {
                byte[] start = Streams.peek(in, Integer.BYTES);
                int length = start.length < Integer.BYTES
                        ? 0
                        : ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN).getInt();
                // The start of a further frame is larger than any length.
                if (length <= 0 || length > 2 * LEGACY_BLOCK_BYTES) {
                    return null;
                }
                in.skipNBytes(Integer.BYTES);
                try {
                    return ByteBuffer.wrap(block, 0, codec.decompress(IOUtils.toByteArray(in, length), block));
                } catch (LZ4Exception e) {
                    throw new IOException("a block is garbled", e);
                }
            }
        };
    }

    @Override
    public boolean recognises(Format format, byte[] head) {
        return Streams.startsWith(head, LEGACY_START)
                || Streams.startsWith(Zstd.afterSkippableFrames(head), "\004\042\115\030");
    }
}

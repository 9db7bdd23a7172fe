package anet.transform.compress;

import anet.base.Streams;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.Set;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.LZMAInputStream;
import org.tukaani.xz.LZMAOutputStream;

/** The {@code lzma} compression format, which came before xz. It has no checksum. */
public final class Lzma extends SingleFormat {
    private static final int HEADER_BYTES = 13;
    private static final int USUAL_PROPERTIES = 0x5D;

    public Lzma() {
        super(
                "LZMA",
                "lzma",
                "Compresses as xz does, in the older format without a checksum.",
                Set.of(),
                Map.of("level", "0 to 9 (6)", "memory", "MiB that decoding may take (128)"));
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException {
        return new LZMAOutputStream(
                new BufferedOutputStream(out, Streams.BUFFER_BYTES),
                new LZMA2Options(settings.number("level", 6, 0, 9)),
                -1) {
            /** The format has no way to end a block early. */
            @Override
            public void flush() {}
        };
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream in) throws IOException {
        int memoryKib = settings.number("memory", 128, 1, 2048) << 10;
        return new ConcatenatedInput(in, name(), head -> false, member -> new LZMAInputStream(member, memoryKib));
    }

    /** There is no magic, so this goes by the values that the tools write: properties, dictionary size and length. */
    @Override
    public boolean recognises(Format format, byte[] head) {
        if (head.length <= HEADER_BYTES || head[0] != USUAL_PROPERTIES || head[HEADER_BYTES] != 0) {
            return false;
        }
        ByteBuffer header = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN);
        int dictionary = header.getInt(1);
        long length = header.getLong(5);
        return dictionary >= 4096 && Integer.bitCount(dictionary) <= 2 && length >= -1 && length < 1L << 40;
    }
}

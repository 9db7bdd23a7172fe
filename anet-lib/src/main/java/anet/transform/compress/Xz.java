package anet.transform.compress;

import anet.base.Streams;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;
import java.util.Set;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorOutputStream;
import org.tukaani.xz.LZMA2Options;

/** The {@code xz} compression format. It decodes any number of concatenated streams. */
public final class Xz extends SingleFormat {
    public Xz() {
        super(
                "XZ__",
                "xz",
                "Compresses well, and slowly.",
                Set.of(Trait.MAGIC),
                Map.of("level", "0 to 9 (6)", "memory", "MiB that decoding may take (128)"));
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException {
        return XZCompressorOutputStream.builder()
                .setOutputStream(out)
                .setLzma2Options(new LZMA2Options(settings.number("level", 6, 0, 9)))
                .get();
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream in) throws IOException {
        int memoryKib = settings.number("memory", 128, 1, 2048) << 10;
        return XZCompressorInputStream.builder()
                .setInputStream(in)
                .setDecompressConcatenated(true)
                .setMemoryLimitKiB(memoryKib)
                .get();
    }

    @Override
    public boolean recognises(Format format, byte[] head) {
        return Streams.startsWith(head, "\3757zXZ\0");
    }
}

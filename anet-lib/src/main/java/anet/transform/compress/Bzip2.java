package anet.transform.compress;

import anet.base.Streams;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;
import java.util.Set;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;

/** The {@code bzip2} compression format. It decodes any number of concatenated streams. */
public final class Bzip2 extends SingleFormat {
    public Bzip2() {
        super("BZP2", "bzip2", "Compresses.", Set.of(Trait.MAGIC), Map.of("level", "1 to 9 (9)"));
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException {
        return new BZip2CompressorOutputStream(
                new BufferedOutputStream(out, Streams.BUFFER_BYTES), settings.number("level", 9, 1, 9));
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream in) throws IOException {
        return new ConcatenatedInput(in, name(), head -> recognises(format, head), BZip2CompressorInputStream::new);
    }

    @Override
    public boolean recognises(Format format, byte[] head) {
        return Streams.startsWith(head, "BZh")
                && head.length > 4
                && head[3] >= '1'
                && head[3] <= '9'
                && (head[4] == 0x31 || head[4] == 0x17);
    }
}

package anet.transform.compress;

import anet.base.Streams;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;
import java.util.Set;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;

/**
 * The {@code gzip} compression format (RFC 1952). It reads every member of a file, and writes a single member with
 * neither name nor time.
 */
public final class Gzip extends SingleFormat {
    public Gzip() {
        super("GZIP", "gzip", "Compresses, on all cores.", Set.of(Trait.MAGIC), Map.of("level", "0 to 9 (6)"));
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException {
        return new ParallelGzip(out, settings.number("level", 6, 0, 9));
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream in) throws IOException {
        return new ConcatenatedInput(
                in,
                member -> GzipCompressorInputStream.builder()
                        .setInputStream(member)
                        .get());
    }

    @Override
    public boolean recognises(Format format, byte[] head) {
        return Streams.startsWith(head, "\037\213");
    }
}

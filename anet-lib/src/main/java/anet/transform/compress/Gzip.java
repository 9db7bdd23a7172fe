package anet.transform.compress;

import anet.base.ForwardingInput;
import anet.base.Streams;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.Map;
import java.util.Set;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.CloseShieldInputStream;

/**
 * The {@code gzip} compression format (RFC 1952). It reads every member of a file, and writes a single member with
 * neither name nor time.
 */
public final class Gzip extends SingleFormat {
    private static final int HEADER_BYTES = 10;
    private static final int FLAGS_AT = 3;
    private static final int HAS_EXTRA = 4;
    private static final int HAS_NAME = 8;
    private static final int HAS_COMMENT = 16;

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
                name(),
                head -> recognises(format, head),
                member -> GzipCompressorInputStream.builder()
                        .setInputStream(withPlainHeader(member))
                        .get());
    }

    /**
     * Skips the header's optional fields, none of which is needed. Commons Compress refuses an extra field that is free
     * text, as Helm writes it, and keeps a name of any length in memory.
     */
    private static InputStream withPlainHeader(BufferedInputStream member) throws IOException {
        byte[] start = Streams.peek(member, HEADER_BYTES);
        if (start.length < HEADER_BYTES || (start[FLAGS_AT] & (HAS_EXTRA | HAS_NAME | HAS_COMMENT)) == 0) {
            return member;
        }
        DataInputStream fields = new DataInputStream(member);
        IOUtils.skipFully(fields, HEADER_BYTES);
        if ((start[FLAGS_AT] & HAS_EXTRA) != 0) {
            IOUtils.skipFully(fields, Character.reverseBytes(fields.readChar()));
        }
        for (int texts = Integer.bitCount(start[FLAGS_AT] & (HAS_NAME | HAS_COMMENT)); texts > 0; ) {
            texts -= fields.readByte() == 0 ? 1 : 0;
        }
        start[FLAGS_AT] &= (byte) ~(HAS_EXTRA | HAS_NAME | HAS_COMMENT);
        // The library marks and resets only once it has read the header.
        return new ForwardingInput(
                new SequenceInputStream(new ByteArrayInputStream(start), CloseShieldInputStream.wrap(member))) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                return source.read(bytes, offset, length);
            }

            @Override
            public boolean markSupported() {
                return true;
            }

            @Override
            public synchronized void mark(int limit) {
                member.mark(limit);
            }

            @Override
            public synchronized void reset() throws IOException {
                member.reset();
            }
        };
    }

    @Override
    public boolean recognises(Format format, byte[] head) {
        return Streams.startsWith(head, "\037\213");
    }
}

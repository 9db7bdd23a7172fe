package anet.transform.text;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.BlockOutput;
import anet.base.Streams;
import anet.packet.ByteWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Base64;

/** An output stream that encodes base64 in lines of a given width, and writes a footer at the end. */
public final class Base64Output extends BlockOutput {
    private final OutputStream out;
    private final Base64.Encoder encoder;
    private final int width;
    private final byte[] lineEnd;
    private final String footer;

    /** @param width a multiple of 4; 0 for one line */
    public Base64Output(OutputStream out, Base64.Encoder encoder, int width, String lineEnd, String footer) {
        super(width == 0 ? 48 << 10 : Streams.BUFFER_BYTES / width * width / 4 * 3);
        this.out = out;
        this.encoder = encoder;
        this.width = width;
        this.lineEnd = lineEnd.getBytes(US_ASCII);
        this.footer = footer;
    }

    @Override
    protected void consume(byte[] bytes, int length, boolean last) throws IOException {
        byte[] text = encoder.encode(length == bytes.length ? bytes : Arrays.copyOf(bytes, length));
        int step = width == 0 ? text.length : width;
        ByteWriter lines = new ByteWriter(text.length + text.length / 16);
        for (int start = 0; start < text.length; start += step) {
            lines.raw(text, start, Math.min(step, text.length - start));
            if (width > 0 || last) {
                lines.raw(lineEnd);
            }
        }
        out.write(lines.toBytes());
        if (last) {
            out.write(footer.getBytes(US_ASCII));
            out.close();
        }
    }
}

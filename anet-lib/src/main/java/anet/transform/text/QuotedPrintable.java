package anet.transform.text;

import anet.base.BlockInput;
import anet.base.BlockOutput;
import anet.base.SavedStream;
import anet.base.Streams;
import anet.module.TransformSettings;
import anet.packet.ByteWriter;
import anet.transform.SingleFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The {@code quoted-printable} format (RFC 2045, section 6.7). A line end stands for LF, and CR is escaped, so any data
 * survives a change of line ends. Mime4j's codec is not used, because it would turn LF into CRLF.
 */
public final class QuotedPrintable extends SingleFormat {
    /** Leaves room for the {@code =} of a soft line break. */
    private static final int MAX_COLUMNS = 75;

    public QuotedPrintable() {
        super(
                "QPRT",
                "quoted-printable",
                "Turns mostly-ASCII data into text that stays readable.",
                Set.of(Trait.TEXT),
                Map.of());
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) {
        return new BlockOutput(Streams.BUFFER_BYTES) {
            private int column;

            @Override
            protected void consume(byte[] bytes, int length, boolean last) throws IOException {
                ByteWriter text = new ByteWriter(length + length / 8);
                for (int index = 0; index < length; index++) {
                    column = encodeByte(bytes[index], index + 1 == length || bytes[index + 1] == '\n', column, text);
                }
                out.write((last && column > 0 ? text.u8('=').u8('\n') : text).toBytes());
                if (last) {
                    out.close();
                }
            }
        };
    }

    /**
     * Encodes one byte, and returns the column after it. A space that may end a line is escaped, as mail would strip
     * it.
     */
    private static int encodeByte(byte value, boolean mayEndLine, int column, ByteWriter text) {
        if (value == '\n') {
            text.u8(value);
            return 0;
        }
        boolean plain = (value > ' ' && value < 0x7F && value != '=') || (isBlank(value) && !mayEndLine);
        int width = plain ? 1 : 3;
        boolean wraps = column + width > MAX_COLUMNS;
        if (wraps) {
            text.u8('=').u8('\n');
        }
        if (plain) {
            text.u8(value);
        } else {
            text.u8('=')
                    .u8(HexFormat.of().withUpperCase().toHighHexDigit(value))
                    .u8(HexFormat.of().withUpperCase().toLowHexDigit(value));
        }
        return (wraps ? 0 : column) + width;
    }

    private static boolean isBlank(int value) {
        return value == ' ' || value == '\t';
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream in) {
        return new Decoder(in);
    }

    public static final class Decoder extends BlockInput {
        private static final int PIECE_BYTES = 4096;

        private final InputStream in;
        private long line = 1;

        public Decoder(InputStream in) {
            this.in = SavedStream.withLineFeeds(in);
        }

        /**
         * One line, or a piece of a very long one. Blanks at the end of a line were added in transit, and are dropped.
         */
        @Override
        protected @Nullable ByteBuffer nextBlock() throws IOException {
            ByteWriter data = new ByteWriter();
            int kept = 0;
            for (int next = in.read(); next >= 0; next = in.read()) {
                if (next == '\n') {
                    line++;
                    return ByteBuffer.allocate(kept + 1)
                            .put(data.toBytes(), 0, kept)
                            .put((byte) '\n')
                            .flip();
                }
                int value = next == '=' ? escape() : next;
                if (value >= 0) {
                    data.u8(value);
                }
                kept = isBlank(next) ? kept : data.size();
                if (data.size() >= (isBlank(next) ? 16 * PIECE_BYTES : PIECE_BYTES)) {
                    return ByteBuffer.wrap(data.toBytes());
                }
            }
            return kept == 0 ? null : ByteBuffer.wrap(data.toBytes(), 0, kept);
        }

        /** The byte that an {@code =} stands for, or -1 for a soft line break. */
        private int escape() throws IOException {
            int high = in.read();
            if (HexFormat.isHexDigit(high)) {
                int low = in.read();
                if (HexFormat.isHexDigit(low)) {
                    return HexFormat.fromHexDigit(high) << 4 | HexFormat.fromHexDigit(low);
                }
            } else {
                while (isBlank(high)) {
                    high = in.read();
                }
                if (high == '\n' || high < 0) {
                    line++;
                    return -1;
                }
            }
            throw new IOException("an '=' on line " + line + " is not followed by two hex digits");
        }
    }
}

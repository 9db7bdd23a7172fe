package anet.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Normalises a text stream that an editor or PowerShell saved: its byte-order mark, UTF-16 or UTF-32 encoding, and line
 * ends. The text may have any length; {@link SavedText} is for small files.
 */
public final class SavedStream {
    private SavedStream() {}

    /** The same text without a byte-order mark, and in UTF-8 if it was in UTF-16 or UTF-32. */
    public static BufferedInputStream open(InputStream saved) throws IOException {
        BufferedInputStream in = Streams.buffered(saved);
        Charset wide = SavedText.wideCharset(Streams.peek(in, 4));
        if (wide != null) {
            in = Streams.buffered(ReaderInputStream.builder()
                    .setReader(new InputStreamReader(in, wide))
                    .setCharset(UTF_8)
                    .get());
        }
        if (Streams.startsWith(Streams.peek(in, 3), "\357\273\277")) {
            in.skipNBytes(3);
        }
        return in;
    }

    /** Like {@link #open}, for the first bytes of a stream. Each byte of the result becomes one character. */
    public static String head(byte[] saved) {
        Charset wide = SavedText.wideCharset(saved);
        byte[] narrow = wide == null ? saved : new String(saved, wide).getBytes(UTF_8);
        return new String(narrow, ISO_8859_1).substring(Streams.startsWith(narrow, "\357\273\277") ? 3 : 0);
    }

    /** The same bytes with each CR or CRLF as LF. */
    public static InputStream withLineFeeds(InputStream in) {
        return new BlockInput() {
            private final byte[] block = new byte[8192];
            private boolean afterReturn;

            @Override
            protected @Nullable ByteBuffer nextBlock() throws IOException {
                int count = in.read(block);
                int kept = 0;
                for (int index = 0; index < count; index++) {
                    byte next = block[index];
                    if (next != '\n' || !afterReturn) {
                        block[kept++] = next == '\r' ? (byte) '\n' : next;
                    }
                    afterReturn = next == '\r';
                }
                return count < 0 ? null : ByteBuffer.wrap(block, 0, kept);
            }
        };
    }
}

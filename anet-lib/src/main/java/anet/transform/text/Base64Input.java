package anet.transform.text;

import anet.base.BlockInput;
import anet.transform.SingleFormat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An input stream that decodes base64, skipping white space but reporting damage. Library decoders either refuse white
 * space or pass over damage in silence.
 */
public final class Base64Input extends BlockInput {
    private static final int SPACE = -2;
    private static final byte[] VALUES = new byte[256];

    static {
        Arrays.fill(VALUES, (byte) -1);
        String alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        for (int value = 0; value < alphabet.length(); value++) {
            VALUES[alphabet.charAt(value)] = (byte) value;
        }
        VALUES['-'] = 62;
        VALUES['_'] = 63;
        // The last is the end-of-file mark of DOS.
        " \t\r\n\032".chars().forEach(space -> VALUES[space] = SPACE);
    }

    private final InputStream in;
    private final byte[] text = new byte[16 << 10];
    private final byte[] data = new byte[text.length];
    private long position;
    private int bits;
    private int bitCount;
    private int paddingAllowed;

    public Base64Input(InputStream in) {
        this.in = in;
    }

    @Override
    protected @Nullable ByteBuffer nextBlock() throws IOException {
        int count = in.read(text);
        if (count < 0) {
            endGroup();
            return null;
        }
        int length = 0;
        for (int index = 0; index < count; index++) {
            int value = VALUES[text[index] & 0xFF];
            if (value >= 0) {
                bits = bits << 6 | value;
                bitCount += 6;
                if (bitCount >= 8) {
                    bitCount -= 8;
                    data[length++] = (byte) (bits >>> bitCount);
                }
            } else if (value != SPACE) {
                pad(text[index] & 0xFF, position + index + 1);
            }
        }
        position += count;
        return ByteBuffer.wrap(data, 0, length);
    }

    /** More base64 may follow the padding, as when files were joined. */
    private void pad(int character, long at) throws IOException {
        paddingAllowed = bitCount == 0 ? paddingAllowed : bitCount / 2;
        if (character != '=' || paddingAllowed-- == 0) {
            throw new IOException(SingleFormat.show(character) + " at position " + at + " does not belong there");
        }
        endGroup();
    }

    private void endGroup() throws IOException {
        if (bitCount == 6 || (bits & ((1 << bitCount) - 1)) != 0) {
            throw new IOException("it ends in the middle of a byte");
        }
        bitCount = 0;
    }
}

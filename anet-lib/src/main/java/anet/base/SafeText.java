package anet.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.Base64;
import java.util.HexFormat;

/**
 * Escapes control characters in untrusted text, so that it is safe to print to a terminal or a log. It also decodes
 * bytes that may not be valid UTF-8, without losing any.
 */
public final class SafeText {
    private SafeText() {}

    /** Escapes every control character, line ends included, so that the result is one line. */
    public static String line(String text) {
        return escape(text, false);
    }

    /** Like {@link #line}, but keeps line ends and tabs. */
    public static String block(String text) {
        return escape(text.replace("\r\n", "\n"), true);
    }

    /** Decodes UTF-8, keeping each invalid byte {@code b} as the lone surrogate {@code U+DC00 + b}. */
    public static String decode(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        CharsetDecoder decoder = UTF_8.newDecoder();
        while (decoder.decode(in, out, true).isError()) {
            out.put((char) (0xDC00 | (in.get() & 0xFF)));
        }
        return out.flip().toString();
    }

    /** The inverse of {@link #decode}. */
    public static byte[] encode(String text) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(text.length());
        text.codePoints().forEach(point -> {
            if (isKeptByte(point)) {
                out.write(point & 0xFF);
            } else {
                out.writeBytes(Character.toString(point).getBytes(UTF_8));
            }
        });
        return out.toByteArray();
    }

    /** Whether the text has no lone surrogate, and so is the same after a trip through UTF-8. */
    public static boolean isUnicode(String text) {
        return new String(text.getBytes(UTF_8), UTF_8).equals(text);
    }

    private static boolean isKeptByte(int point) {
        return point >= 0xDC80 && point <= 0xDCFF;
    }

    private static String escape(String text, boolean keepLayout) {
        StringBuilder out = new StringBuilder(text.length());
        for (int index = 0; index < text.length(); index = text.offsetByCodePoints(index, 1)) {
            int point = text.codePointAt(index);
            if (point == '\n') {
                out.append(keepLayout ? "\n" : "\\n");
            } else if (point == '\t') {
                out.append(keepLayout ? "\t" : "\\t");
            } else if (point < 0x20 || point == 0x7F || isKeptByte(point)) {
                out.append("\\x").append(HexFormat.of().toHexDigits((byte) point));
            } else if (Character.isISOControl(point) || movesText(point)) {
                out.append("\\u").append(HexFormat.of().toHexDigits((char) point));
            } else {
                out.appendCodePoint(point);
            }
        }
        return out.toString();
    }

    /** Unicode's line separators and bidirectional overrides. */
    private static boolean movesText(int point) {
        return (point >= 0x2028 && point <= 0x202E) || (point >= 0x2066 && point <= 0x2069);
    }

    /** Adds the bytes to the object as {@code text}, or as {@code base64} if they are not UTF-8. */
    public static Json putData(Json json, byte[] data) {
        String text = decode(data);
        return isUnicode(text)
                ? json.put("text", text)
                : json.put("base64", Base64.getEncoder().encodeToString(data));
    }
}

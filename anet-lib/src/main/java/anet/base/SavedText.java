package anet.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The text of a small file, decoded from whichever encoding an editor saved it in. It remembers the encoding and the
 * byte-order mark, so that the file can be written back the same way.
 */
public record SavedText(String text, Charset charset, boolean byteOrderMark) {
    public static final int MAX_BYTES = 1 << 20;
    private static final char MARK = 0xFEFF;
    private static final Pattern XML_ENCODING = Pattern.compile("\\s*<\\?xml[^>]*encoding\\s*=\\s*[\"']([^\"']+)[\"']");

    public static SavedText read(Path file) throws AnetException {
        return read(file, MAX_BYTES);
    }

    public static SavedText read(Path file, int maxBytes) throws AnetException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(maxBytes + 1);
        } catch (FileSystemException e) {
            throw Failure.INVALID.because("cannot read " + AnetException.describe(e));
        } catch (IOException e) {
            throw Failure.INVALID.because("cannot read " + file + ": " + AnetException.describe(e));
        }
        return decode(bytes, file.toString(), maxBytes);
    }

    /**
     * Detects the encoding by the byte-order mark, then by the zero bytes of UTF-16, then by an XML declaration; else
     * UTF-8.
     */
    public static SavedText decode(byte[] bytes, String source) throws AnetException {
        return decode(bytes, source, MAX_BYTES);
    }

    private static SavedText decode(byte[] bytes, String source, int maxBytes) throws AnetException {
        if (bytes.length > maxBytes) {
            throw Failure.INVALID.because(source + " is larger than " + Units.formatSize(maxBytes));
        }
        Charset charset = wideCharset(bytes);
        if (charset == null) {
            charset = declaredCharset(bytes, source);
        }
        CharBuffer out = CharBuffer.allocate(bytes.length);
        ByteBuffer in = ByteBuffer.wrap(bytes);
        boolean damaged = charset.newDecoder().decode(in, out, true).isError();
        String text = out.flip().toString();
        if (damaged) {
            throw Failure.INVALID.because(
                    source + ":" + (text + ".").lines().count() + ": byte 0x"
                            + HexFormat.of().toHexDigits(in.get()) + " is not valid " + charset
                            + ", and the file's real encoding cannot be told",
                    "save the file as UTF-8");
        }
        boolean marked = !text.isEmpty() && text.charAt(0) == MARK;
        return new SavedText(marked ? text.substring(1) : text, charset, marked);
    }

    /**
     * Returns UTF-16 or UTF-32 if the first bytes are a byte-order mark or an ASCII character in that encoding, else
     * null.
     */
    public static @Nullable Charset wideCharset(byte[] head) {
        if (head.length < 2) {
            return null;
        }
        int first = head[0] & 0xFF;
        int second = head[1] & 0xFF;
        if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
            return head.length >= 4 && head[2] == 0 && head[3] == 0 ? Charset.forName("UTF-32LE") : UTF_16LE;
        }
        if ((first == 0xFE && second == 0xFF) || first == 0) {
            return second == 0 ? Charset.forName("UTF-32BE") : UTF_16BE;
        }
        return null;
    }

    private static Charset declaredCharset(byte[] bytes, String source) throws AnetException {
        Matcher declared = XML_ENCODING.matcher(new String(bytes, 0, Math.min(bytes.length, 200), ISO_8859_1));
        // A declaration that reads as ASCII is not in UTF-16, whatever it says.
        if (!declared.lookingAt() || declared.group(1).toUpperCase(Locale.ROOT).startsWith("UTF")) {
            return UTF_8;
        }
        try {
            return Charset.forName(declared.group(1));
        } catch (IllegalArgumentException e) {
            throw Failure.INVALID.because(
                    source + ":1: unknown encoding '" + declared.group(1) + "'", "save the file as UTF-8");
        }
    }

    /** The lines that are neither blank nor {@code #} comments, without the spaces around them. */
    public List<String> entries() {
        return text.lines()
                .map(SavedText::trim)
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .toList();
    }

    /** Strips spaces, with the invisible ones that come along from a web page or a chat. */
    public static String trim(String line) {
        return line.replaceAll("[\\u00A0\\u200B\\u202F\\uFEFF\\x1A]", " ").strip();
    }

    public SavedText withText(String changed) {
        return new SavedText(changed, charset, byteOrderMark);
    }

    public byte[] toBytes() {
        return (byteOrderMark ? MARK + text : text).getBytes(charset);
    }
}

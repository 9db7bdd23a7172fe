package anet.packet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

/** The four-byte tag, such as {@code ZSTD}, that names the format in which data is encoded. */
public record FormatTag(int value) {
    /** Untransformed data. */
    public static final FormatTag NULL = new FormatTag(0);

    /** From four printable ASCII characters. */
    public static FormatTag of(String letters) {
        if (!letters.matches("[!-~]{4}")) {
            throw new IllegalArgumentException("'" + letters + "' is not a format tag of four ASCII characters");
        }
        return letters.equals("NULL") ? NULL : new FormatTag(new ByteReader(letters.getBytes(US_ASCII)).i32());
    }

    @Override
    public String toString() {
        return value == 0 ? "NULL" : new String(new ByteWriter(4).i32(value).toBytes(), ISO_8859_1);
    }
}

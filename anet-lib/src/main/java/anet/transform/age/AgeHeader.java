package anet.transform.age;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.Failure;
import anet.base.Units;
import anet.crypto.Hkdf;
import anet.crypto.Sha256;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Reads, writes and verifies the text header of an age file, which holds the wrapped file keys and a MAC.
 *
 * @param signed what the MAC covers
 */
record AgeHeader(List<Stanza> stanzas, byte[] signed, byte[] mac) {
    private static final String VERSION = "age-encryption.org/v1";
    private static final int COLUMNS = 64;
    private static final int MAX_BYTES = 256 << 10;

    /** The file key, wrapped for one recipient. */
    record Stanza(List<String> arguments, byte[] body) {}

    static byte[] write(List<Stanza> stanzas, byte[] fileKey) throws IOException {
        StringBuilder text = new StringBuilder(VERSION).append('\n');
        for (Stanza stanza : stanzas) {
            // The last line of a body is shorter than the others, if need be empty.
            text.append("-> ")
                    .append(String.join(" ", stanza.arguments))
                    .append('\n')
                    .append(encode(stanza.body).replaceAll(".{" + COLUMNS + "}", "$0\n"))
                    .append('\n');
        }
        if (text.length() > MAX_BYTES - COLUMNS) {
            throw Failure.REFUSED.because(
                    "that many recipients make an age header over the limit of " + Units.formatSize(MAX_BYTES));
        }
        byte[] mac = mac(text.append("---").toString().getBytes(US_ASCII), fileKey);
        return text.append(' ').append(encode(mac)).append('\n').toString().getBytes(US_ASCII);
    }

    static AgeHeader read(InputStream in) throws IOException {
        StringBuilder all = new StringBuilder();
        String line = line(in, all);
        if (!line.equals(VERSION)) {
            throw new IOException(
                    line.equals(VERSION + "\r")
                            ? "its line ends were changed, which binary data does not survive"
                            : "it is not of version 1");
        }
        List<Stanza> stanzas = new ArrayList<>();
        for (line = line(in, all); line.startsWith("-> "); line = line(in, all)) {
            List<String> arguments = List.of(line.substring(3).split(" ", -1));
            StringBuilder body = new StringBuilder();
            do {
                line = line(in, all);
                body.append(line);
            } while (line.length() == COLUMNS);
            if (line.length() > COLUMNS || !arguments.stream().allMatch(argument -> argument.matches("[!-~]+"))) {
                throw malformed();
            }
            stanzas.add(new Stanza(arguments, decode(body.toString(), -1)));
        }
        if (!line.startsWith("--- ") || stanzas.isEmpty()) {
            throw malformed();
        }
        return new AgeHeader(
                stanzas,
                all.substring(0, all.length() - line.length() + 2).getBytes(ISO_8859_1),
                decode(line.substring(4), Sha256.BYTES));
    }

    private static String line(InputStream in, StringBuilder all) throws IOException {
        int start = all.length();
        for (int next = 0; next != '\n'; all.append((char) next)) {
            next = in.read();
            if (next < 0) {
                throw new EOFException();
            }
            if (all.length() == MAX_BYTES) {
                throw Failure.REFUSED.because("the age header is over the limit of " + Units.formatSize(MAX_BYTES));
            }
        }
        return all.substring(start, all.length() - 1);
    }

    void verify(byte[] fileKey) throws IOException {
        if (!MessageDigest.isEqual(mac, mac(signed, fileKey))) {
            throw new IOException("its header was changed");
        }
    }

    private static byte[] mac(byte[] signed, byte[] fileKey) {
        try {
            Mac hmac = Mac.getInstance("HmacSHA256");
            hmac.init(new SecretKeySpec(Hkdf.derive(fileKey, new byte[0], "header"), "HmacSHA256"));
            return hmac.doFinal(signed);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has HMAC-SHA-256", e);
        }
    }

    static String encode(byte[] bytes) {
        return Base64.getEncoder().withoutPadding().encodeToString(bytes);
    }

    /** Only canonical, unpadded base64 is valid, and only of {@code length} bytes unless that is -1. */
    static byte[] decode(String text, int length) throws IOException {
        if (!text.matches("[A-Za-z0-9+/]*+") || text.length() % 4 == 1) {
            throw malformed();
        }
        byte[] bytes = Base64.getDecoder().decode(text);
        if (!encode(bytes).equals(text) || (length >= 0 && bytes.length != length)) {
            throw malformed();
        }
        return bytes;
    }

    static IOException malformed() {
        return new IOException("its header is malformed");
    }
}

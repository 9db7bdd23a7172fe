package anet.crypto;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import java.util.Arrays;
import java.util.Locale;

/**
 * Encodes and decodes Bech32 (BIP 173), the text form of keys and invites: one word, in upper or lower case, with a
 * checksum. As in age, the length is not limited to 90 characters.
 */
public final class Bech32 {
    private static final String ALPHABET = "qpzry9x8gf2tvdw0s3jn54khce6mua7l";
    private static final int[] GENERATOR = {0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3};
    private static final int CHECKSUM_CHARS = 6;

    private Bech32() {}

    /** @param prefix in lower case, as the result is */
    public static String encode(String prefix, byte[] data) {
        byte[] groups = regroup(data, data.length, 8, 5, true);
        byte[] checked = Arrays.copyOf(groups, groups.length + CHECKSUM_CHARS);
        int checksum = checksum(prefix, checked) ^ 1;
        for (int index = 0; index < CHECKSUM_CHARS; index++) {
            checked[groups.length + index] = (byte) ((checksum >>> (5 * (CHECKSUM_CHARS - 1 - index))) & 31);
        }
        StringBuilder text = new StringBuilder(prefix).append('1');
        for (byte group : checked) {
            text.append(ALPHABET.charAt(group));
        }
        return text.toString();
    }

    public static boolean hasPrefix(String prefix, String text) {
        return SavedText.trim(text).toLowerCase(Locale.ROOT).startsWith(prefix + "1");
    }

    /**
     * The error never repeats {@code text}, which may be a secret.
     *
     * @param what names the thing in an error, as in "the invite"
     */
    public static byte[] decode(String prefix, String text, String what) throws AnetException {
        if (!hasPrefix(prefix, text)) {
            throw Failure.INVALID.because(what + " does not start with '" + prefix + "1'");
        }
        String body = SavedText.trim(text).toLowerCase(Locale.ROOT).substring(prefix.length() + 1);
        byte[] groups = new byte[body.length()];
        for (int index = 0; index < groups.length; index++) {
            groups[index] = (byte) ALPHABET.indexOf(body.charAt(index));
            if (groups[index] < 0) {
                throw Failure.INVALID.because(
                        what + " has a wrong character at position " + (prefix.length() + 2 + index),
                        "copy it again, whole");
            }
        }
        if (groups.length < CHECKSUM_CHARS || checksum(prefix, groups) != 1) {
            throw Failure.INVALID.because(
                    what + " is mistyped or cut short: its checksum is wrong", "copy it again, whole");
        }
        return regroup(groups, groups.length - CHECKSUM_CHARS, 5, 8, false);
    }

    /** Decodes a key of exactly {@code length} bytes. */
    public static byte[] decode(String prefix, String text, String what, int length) throws AnetException {
        byte[] data = decode(prefix, text, what);
        if (data.length != length) {
            throw Failure.INVALID.because(what + " holds " + data.length + " bytes, not " + length);
        }
        return data;
    }

    private static int checksum(String prefix, byte[] groups) {
        int state = 1;
        for (int index = 0; index < prefix.length(); index++) {
            state = step(state, prefix.charAt(index) >>> 5);
        }
        state = step(state, 0);
        for (int index = 0; index < prefix.length(); index++) {
            state = step(state, prefix.charAt(index) & 31);
        }
        for (byte group : groups) {
            state = step(state, group);
        }
        return state;
    }

    private static int step(int state, int group) {
        int next = ((state & 0x1FFFFFF) << 5) ^ group;
        for (int bit = 0; bit < GENERATOR.length; bit++) {
            if (((state >>> (25 + bit)) & 1) != 0) {
                next ^= GENERATOR[bit];
            }
        }
        return next;
    }

    private static byte[] regroup(byte[] in, int length, int fromBits, int toBits, boolean pad) {
        byte[] out = new byte[(length * fromBits + (pad ? toBits - 1 : 0)) / toBits];
        for (int bit = 0; bit < Math.min(length * fromBits, out.length * toBits); bit++) {
            int value = (in[bit / fromBits] >> (fromBits - 1 - bit % fromBits)) & 1;
            out[bit / toBits] |= (byte) (value << (toBits - 1 - bit % toBits));
        }
        return out;
    }
}

package anet.packet;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import java.util.regex.Pattern;

/** Checks and matches topics: tokens with dots between them, such as {@code deploy.web}, as NATS has for subjects. */
public final class Topics {
    public static final int MAX_BYTES = 255;

    private static final Pattern FORBIDDEN = Pattern.compile("[\\s\\p{Z}\\p{C}]|^\\.|\\.\\.|\\.$");
    private static final Pattern WILDCARD = Pattern.compile("(^|\\.)[*>](\\.|$)");

    private Topics() {}

    private static boolean isWellFormed(String text) {
        return !text.isEmpty()
                && text.getBytes(UTF_8).length <= MAX_BYTES
                && !FORBIDDEN.matcher(text).find();
    }

    /** Throws unless it is a topic, which has no wildcard. */
    public static void check(String topic) throws AnetException {
        checkPattern(topic);
        if (WILDCARD.matcher(topic).find()) {
            throw Failure.INVALID.because("the topic '" + topic + "' has a wildcard, which only a listener can use");
        }
    }

    public static void checkPattern(String pattern) throws AnetException {
        if (!isWellFormed(pattern) || ("." + pattern).contains(".>.")) {
            throw Failure.INVALID.because(
                    "'" + pattern + "' is not a valid topic",
                    "write words with dots between them and no spaces, up to " + MAX_BYTES
                            + " bytes; a listener may put * for a word, and > at the end for the rest");
        }
    }

    /** Reads a topic that another node has sent. One that is missing or breaks the rules reads as empty. */
    public static String read(ByteReader in) {
        try {
            String topic = in.remaining() == 0 ? "" : in.text(MAX_BYTES);
            return isWellFormed(topic) && !WILDCARD.matcher(topic).find() ? topic : "";
        } catch (MalformedException e) {
            return "";
        }
    }

    /** {@code *} stands for one token, and {@code >} for one or more at the end. No pattern matches the empty topic. */
    public static boolean matches(String pattern, String topic) {
        String[] wanted = pattern.split("\\.", -1);
        String[] tokens = topic.split("\\.", -1);
        for (int index = 0; index < wanted.length; index++) {
            if (topic.isEmpty() || index == tokens.length) {
                return false;
            } else if (wanted[index].equals(">")) {
                return true;
            } else if (!wanted[index].equals("*") && !wanted[index].equals(tokens[index])) {
                return false;
            }
        }
        return wanted.length == tokens.length;
    }
}

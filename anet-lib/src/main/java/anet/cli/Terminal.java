package anet.cli;

import java.util.Objects;

/** Which standard streams are terminals. Java 17 cannot tell them apart, so the launcher does. */
public final class Terminal {
    public static final int BOLD = 1;
    public static final int GREEN = 32;
    public static final int YELLOW = 33;

    private static final String STREAMS = System.getProperty("anet.terminal", "");

    private Terminal() {}

    public static boolean isInput() {
        return STREAMS.contains("0");
    }

    public static boolean isOutput() {
        Redirection redirection = Redirection.current;
        return STREAMS.contains("1") && (redirection == null || !redirection.toFile);
    }

    public static boolean isError() {
        return STREAMS.contains("2");
    }

    /** Text for stdout in an ANSI colour, where colour is wanted. */
    public static String paint(int colour, String text) {
        return isOutput() && wantsColour() ? "\033[" + colour + "m" + text + "\033[0m" : text;
    }

    public static boolean wantsColour() {
        return Objects.toString(System.getenv("NO_COLOR"), "").isEmpty() && !"dumb".equals(System.getenv("TERM"));
    }
}

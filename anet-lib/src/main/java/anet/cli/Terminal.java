package anet.cli;

import java.util.Objects;

/** Says which of a command's standard streams are terminals, and colours text for stdout if it is a terminal. */
public record Terminal(boolean isInput, boolean isOutput, boolean isError) {
    public static final Terminal NONE = new Terminal(false, false, false);
    public static final int BOLD = 1;
    public static final int GREEN = 32;
    public static final int YELLOW = 33;

    /** Java 17 cannot test each stream for a terminal, so the launcher does, and passes the result in a property. */
    static Terminal ofProcess() {
        String streams = System.getProperty("anet.terminal", "");
        return new Terminal(streams.contains("0"), streams.contains("1"), streams.contains("2"));
    }

    /** Text for stdout in an ANSI colour, where colour is wanted. */
    public String paint(int colour, String text) {
        return isOutput && wantsColour() ? "\033[" + colour + "m" + text + "\033[0m" : text;
    }

    public static boolean wantsColour() {
        return Objects.toString(System.getenv("NO_COLOR"), "").isEmpty() && !"dumb".equals(System.getenv("TERM"));
    }
}

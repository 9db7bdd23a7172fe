package anet.ctl.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;

/** Opens the terminal of the process for JLine. */
public final class SystemTerminal {
    private SystemTerminal() {}

    /**
     * Opens the terminal through stty, because JLine's native provider sets the line's speed to 0, which hangs up a
     * serial line.
     */
    public static Terminal open() throws IOException {
        return TerminalBuilder.builder()
                .provider("exec")
                .system(true)
                .dumb(true)
                .encoding(UTF_8)
                .build();
    }
}

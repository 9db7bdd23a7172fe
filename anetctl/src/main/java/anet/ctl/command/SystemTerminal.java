package anet.ctl.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.jline.terminal.Attributes;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.terminal.impl.PosixSysTerminal;
import org.jline.terminal.impl.exec.ExecPty;
import org.jline.terminal.impl.exec.ExecTerminalProvider;
import org.jline.terminal.spi.SystemStream;

/**
 * Opens the terminal of the process for JLine. It goes through stty, because JLine's native provider sets the line's speed
 * to 0, which hangs up a serial line.
 */
public final class SystemTerminal {
    private SystemTerminal() {}

    /** Standard input and output must both be the terminal. */
    public static Terminal open() throws IOException {
        String type = System.getenv().getOrDefault("TERM", "ansi");
        if (type.startsWith(Terminal.TYPE_DUMB)) {
            return dumb();
        }
        try {
            return new PosixSysTerminal(
                    "anetctl", type, new RetryingPty(), UTF_8, true, Terminal.SignalHandler.SIG_DFL);
        } catch (IOException noStty) {
            return dumb();
        }
    }

    /** A terminal without line editing. */
    private static Terminal dumb() throws IOException {
        return TerminalBuilder.builder().provider("dumb").encoding(UTF_8).build();
    }

    /** Runs stty again if it fails. Ctrl-C signals the whole process group, so it also ends an stty that is just running. */
    private static final class RetryingPty extends ExecPty {
        private static final int ATTEMPTS = 10;

        private interface Stty<T> {
            T run() throws IOException;
        }

        RetryingPty() {
            super(new ExecTerminalProvider(), SystemStream.Output, "/dev/tty");
        }

        @Override
        protected String doGetConfig() throws IOException {
            return retry(super::doGetConfig);
        }

        @Override
        protected void doSetAttr(Attributes attributes) throws IOException {
            retry(() -> {
                super.doSetAttr(attributes);
                return attributes;
            });
        }

        /**
         * At the prompt, JLine also interrupts the thread for a Ctrl-C. That is cleared: stty runs only before the user has
         * typed anything and after the line has ended, so there is nothing to discard.
         */
        private static <T> T retry(Stty<T> stty) throws IOException {
            for (int attempt = 1; ; attempt++) {
                try {
                    return stty.run();
                } catch (IOException e) {
                    if (attempt == ATTEMPTS) {
                        throw e;
                    }
                    boolean unused = Thread.interrupted();
                }
            }
        }
    }
}

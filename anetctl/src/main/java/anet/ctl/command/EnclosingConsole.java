package anet.ctl.command;

import anet.base.AnetException;
import anet.config.Home;
import anet.sdk.AnetClient;
import java.util.Optional;
import org.jline.terminal.Terminal;

/** What the anetctl console offers to the commands that it runs: its connection to the daemon, and its terminal. */
public interface EnclosingConsole {
    /** Returns a client, which shares the console's connection if the home is the same. Ctrl-C closes the client. */
    AnetClient connect(Home home) throws AnetException;

    /** Whether Ctrl-C has ended the running command. */
    boolean isCancelled();

    /** The prompt's terminal, if there is one. A process can open its terminal only once, so commands borrow it. */
    Optional<Terminal> terminal();
}

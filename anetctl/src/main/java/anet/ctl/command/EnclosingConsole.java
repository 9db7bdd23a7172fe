package anet.ctl.command;

import anet.base.AnetException;
import anet.config.Home;
import anet.sdk.AnetClient;
import java.util.Optional;
import org.jline.terminal.Terminal;

/** The console, as one of the commands that it runs sees it. */
public interface EnclosingConsole {
    /** A client that shares the console's connection if it is for the same home. Ctrl-C closes it. */
    AnetClient connect(Home home) throws AnetException;

    /** The terminal of the prompt, if there is one. A process can open its terminal only once, so commands borrow it. */
    Optional<Terminal> terminal();
}

package anet.ctl;

import org.jspecify.annotations.Nullable;
import java.io.IOException;
import anet.base.AnetException;
import anet.sdk.AnetClient;
import anet.cli.Program;

/**
 * What an anetctl command is handed when it runs: its program, and its way to the daemon.
 *
 * @param console the console that runs the command; null if it was given on the command line
 */
record CommandContext(Program program, @Nullable EnclosingConsole console) {
    /** A command that needs the daemon or the console. One that needs neither is a {@link Program.Action}. */
    interface Action {
        /** Returns the exit code. */
        int run(CommandContext context) throws IOException;
    }

    /** Runs both kinds of command. */
    static Program.Dispatcher dispatcher(@Nullable EnclosingConsole console) {
        return command -> {
            if (command instanceof Action action) {
                return program -> action.run(new CommandContext(program, console));
            }
            return command instanceof Program.Action plain ? plain : null;
        };
    }

    /** A client of the node in the program's home, which the caller closes. */
    AnetClient connect() throws AnetException {
        return console == null ? AnetClient.connect(program.home().folder()) : console.connect(program.home());
    }
}

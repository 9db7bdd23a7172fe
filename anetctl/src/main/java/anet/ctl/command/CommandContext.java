package anet.ctl.command;

import anet.base.AnetException;
import anet.cli.Program;
import anet.sdk.AnetClient;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What an anetctl command is handed when it runs: its program, and its way to the daemon.
 *
 * @param console the console that runs the command; null if it was given on the command line
 */
public record CommandContext(Program program, @Nullable EnclosingConsole console) {
    /** A command that needs the daemon or the console. One that needs neither is a {@link Program.Action}. */
    public interface Action {
        /** Returns the exit code. */
        int run(CommandContext context) throws IOException;
    }

    /** Runs both kinds of command. */
    public static Program.Dispatcher dispatcher(@Nullable EnclosingConsole console) {
        return command -> {
            if (command instanceof Action action) {
                return program -> action.run(new CommandContext(program, console));
            }
            return command instanceof Program.Action plain ? plain : null;
        };
    }

    /** A client of the node in the program's home, which the caller closes. */
    public AnetClient connect() throws AnetException {
        return console == null ? AnetClient.connect(program.home().folder()) : console.connect(program.home());
    }
}

package anet.ctl.command;

import anet.base.AnetException;
import anet.cli.Program;
import anet.config.HomeOwner;
import anet.sdk.AnetClient;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What an anetctl command is given when it runs: the {@link Program}, and the means to connect to the daemon.
 *
 * @param console the console that runs the command; null if the command was given on the command line
 */
public record CommandContext(Program program, @Nullable EnclosingConsole console) {
    /** A command that needs the daemon or the console. A command that needs neither is a {@link Program.Action}. */
    public interface Action {
        /** Returns the exit code. */
        int run(CommandContext context) throws IOException;
    }

    /** Returns a dispatcher that runs both an {@link Action} and a {@link Program.Action}. */
    public static Program.Dispatcher dispatcher(@Nullable EnclosingConsole console) {
        return command -> {
            Program.Action found = command instanceof Action action
                    ? program -> action.run(new CommandContext(program, console))
                    : command instanceof Program.Action plain ? plain : null;
            return found == null
                    ? null
                    : program -> {
                        HomeOwner owner = new HomeOwner(program.home());
                        try (owner) {
                            return found.run(program);
                        }
                    };
        };
    }

    /** Connects to the node in the program's home. The caller closes the client. */
    public AnetClient connect() throws AnetException {
        return console == null ? AnetClient.connect(program.home().folder()) : console.connect(program.home());
    }
}

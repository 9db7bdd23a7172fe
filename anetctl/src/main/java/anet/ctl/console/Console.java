package anet.ctl.console;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.ForwardingInput;
import anet.cli.Program;
import anet.cli.Redirection;
import anet.ctl.command.CommandContext;
import anet.ctl.command.CommandTree;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Runs each line of the anetctl console as a command, whether the line comes from the prompt, a file or a pipe. */
final class Console {
    private final ConsoleConnection connection;
    private final Program program;
    private final CommandTree commands;
    private final @Nullable InputStream stdin;

    /** @param ownStdin whether commands may read the real standard input */
    Console(ConsoleConnection connection, CommandTree anetctl, boolean ownStdin) {
        this.connection = connection;
        this.program = connection.program;
        this.commands = new ConsoleCommands(anetctl, connection);
        this.stdin = ownStdin ? null : new NoInput();
    }

    private static final class NoInput extends ForwardingInput {
        NoInput() {
            super(InputStream.nullInputStream());
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws AnetException {
            throw Failure.INVALID.because(
                    "in the console, a command has no standard input",
                    "give the data as an argument, or end the line with < FILE");
        }
    }

    /** Every command of the console, for completion and hints. */
    CommandLine wholeModel() {
        return program.named("anetctl").parser(commands.model());
    }

    /**
     * Runs a line, and returns its exit code. A failure is reported on stderr, with {@code name} before the message.
     */
    int run(String text, String name) {
        connection.beginCommand();
        try {
            ConsoleLine line = ConsoleLine.parse(text);
            if (line.words().isEmpty()) {
                return 0;
            }
            List<String> arguments =
                    new ArrayList<>(List.of("--home", program.home().folder().toString()));
            arguments.addAll(line.words());
            CommandLine model = commands.model(arguments.toArray(String[]::new));
            arguments.addAll(program.debug() ? List.of("--debug") : List.of());
            try (Redirection streams = new Redirection(line.from(), line.to(), stdin, program)) {
                return streams.run(
                        name, model, arguments, CommandContext.dispatcher(connection), connection::isCancelled);
            }
        } catch (IOException e) {
            return program.named(name).report(e);
        } finally {
            connection.cancel();
        }
    }
}

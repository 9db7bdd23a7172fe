package anet.ctl.console;

import anet.base.AnetException;
import anet.base.Version;
import anet.base.file.PrivateFiles;
import anet.cli.Program;
import anet.ctl.command.CommandTree;
import anet.ctl.command.SystemTerminal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.reader.impl.history.DefaultHistory;
import org.jline.terminal.Terminal;
import picocli.CommandLine;

/**
 * The interactive console on a terminal: a JLine prompt with completion, colours and a history that omits lines with
 * secrets. It reconnects when the daemon comes back.
 */
public final class Prompt {
    /** Invites and every kind of secret key are Bech32 with these prefixes. */
    private static final Pattern SECRET = Pattern.compile("(?i)anet1[a-z0-9]{20}|secret-(key-)?1[a-z0-9]{20}");

    private static final Duration RETRY = Duration.ofMillis(300);

    private final LineReader reader;
    private final ConsoleConnection connection;
    private final Console console;

    private Prompt(Program program, CommandTree anetctl, Terminal terminal) throws IOException {
        connection = new ConsoleConnection(program, terminal, this::print, this::lost);
        console = new Console(connection, anetctl, false);
        CommandLine model = console.wholeModel();
        LineReaderBuilder builder = LineReaderBuilder.builder()
                .terminal(terminal)
                .appName("anetctl")
                .completer(new ConsoleCompleter(
                        model,
                        new LiveCompletions(
                                program.home(), () -> connection.client().newSession())))
                .highlighter(new ConsoleHighlighter(model))
                .parser(new DefaultParser().eofOnEscapedNewLine(true))
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.INSERT_TAB, false)
                .option(LineReader.Option.AUTO_FRESH_LINE, true)
                .history(new DefaultHistory() {
                    @Override
                    public void add(Instant time, String line) {
                        if (!SECRET.matcher(line).find()) {
                            super.add(time, line);
                        }
                    }
                });
        if (Files.isWritable(program.home().folder())) {
            Path history = program.home().folder().resolve("client/history");
            if (!Files.exists(history)) {
                PrivateFiles.replace(history, new byte[0]);
            }
            builder.variable(LineReader.HISTORY_FILE, history);
        }
        reader = builder.build();
        reader.setAutosuggestion(LineReader.SuggestionType.TAIL_TIP);
    }

    public static int run(Program program, CommandTree anetctl) throws IOException {
        try (Terminal terminal = SystemTerminal.open()) {
            Prompt prompt = new Prompt(program, anetctl, terminal);
            terminal.handle(Terminal.Signal.INT, signal -> prompt.connection.cancel());
            try (prompt.connection) {
                prompt.readCommands();
            }
        }
        return 0;
    }

    private void readCommands() {
        print("ANet " + Version.current() + ". Tab completes, 'help' lists the commands, and Ctrl-D leaves.");
        try {
            connection.client();
        } catch (AnetException e) {
            connection.program.report(e);
            reconnect();
        }
        while (!connection.finished) {
            try {
                // Several lines may have been pasted. The lines after a failed line are not run.
                for (String line : ConsoleLine.joinContinued(reader.readLine("anet> "))) {
                    if (connection.finished || console.run(line, "anetctl") != 0) {
                        break;
                    }
                }
            } catch (UserInterruptException abandoned) {
                // Ctrl-C at the prompt discards the line.
            } catch (EndOfFileException end) {
                return;
            }
        }
    }

    private void print(String text) {
        reader.printAbove(text);
    }

    private void lost() {
        print("The daemon has gone; waiting for it.");
        reconnect();
    }

    private void reconnect() {
        CompletableFuture.delayedExecutor(RETRY.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> {
                    try {
                        if (!connection.finished) {
                            connection.client();
                            print("Connected to the daemon.");
                        }
                    } catch (AnetException away) {
                        reconnect();
                    }
                });
    }
}

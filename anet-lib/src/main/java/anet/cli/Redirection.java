package anet.cli;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * Runs one console command with its stdin and stdout redirected, as by {@code < FILE} and {@code > FILE}. The console
 * runs one command at a time.
 */
public final class Redirection implements Closeable {
    private final Program console;
    private final InputStream in;
    private final @Nullable Output file;
    private final boolean fromFile;

    /** @param defaultInput the input to use if {@code from} is null; null for the real stdin */
    public Redirection(@Nullable Path from, @Nullable Path to, @Nullable InputStream defaultInput, Program console)
            throws IOException {
        this.console = console;
        fromFile = from != null;
        in = from != null ? console.open(from) : defaultInput != null ? defaultInput : console.stdin();
        try {
            file = to == null ? null : Output.to(to, console);
        } catch (IOException e) {
            if (fromFile) {
                in.close();
            }
            throw e;
        }
    }

    /**
     * Runs a command line, with {@code name} before its messages. An output file is replaced only if the command
     * succeeds.
     */
    public int run(
            String name,
            CommandLine model,
            List<String> arguments,
            Program.Dispatcher dispatcher,
            BooleanSupplier cancelled)
            throws IOException {
        Terminal terminal = console.terminal();
        Program program = new Program(
                name,
                in,
                file == null ? console.stdout() : file.stream(),
                console.stderr(),
                new Terminal(terminal.isInput(), terminal.isOutput() && file == null, terminal.isError()));
        int code = program.run(model, arguments.toArray(String[]::new), dispatcher, error -> cancelled.getAsBoolean());
        if (code == 0 && file != null) {
            file.commit();
        } else if (file != null && cancelled.getAsBoolean()) {
            program.warn("the command was interrupted, so its output file is as it was before");
        } else if (code != 0 && !program.warned && !cancelled.getAsBoolean()) {
            program.warn("the command exited " + code);
        }
        return code;
    }

    @Override
    public void close() throws IOException {
        try (file) {
            if (fromFile) {
                in.close();
            }
        }
    }
}

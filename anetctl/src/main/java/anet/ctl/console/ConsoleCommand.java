package anet.ctl.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Failure;
import anet.base.SafeText;
import anet.base.SavedText;
import anet.cli.Program;
import anet.ctl.command.CommandTree;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Scanner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

/** {@code anetctl console}: runs many commands over one connection, at a prompt or from a file or a pipe. */
@CommandLine.Command(
        name = "console",
        description =
                "Run commands over one connection: at a prompt, or from a file or a pipe, where the first failure ends it.",
        footer = {"%nExample:", "  printf 'register 7\\nsleep 1m\\n' | anetctl console"})
public final class ConsoleCommand implements Program.Action {
    @Parameters(arity = "0..1", paramLabel = "FILE", description = "One command a line, with # for comments.")
    private @Nullable Path file;

    private final CommandTree anetctl;

    public ConsoleCommand(CommandTree anetctl) {
        this.anetctl = anetctl;
    }

    @Override
    public int run(Program program) throws IOException {
        boolean fromStdin = file == null || file.toString().equals("-");
        if (fromStdin && program.terminal().isInput() && program.terminal().isOutput()) {
            return Prompt.run(program, anetctl);
        }
        String source = fromStdin ? "standard input" : String.valueOf(file);
        try (ConsoleConnection connection =
                        new ConsoleConnection(program, null, text -> print(program, text), () -> {});
                InputStream in = new BufferedInputStream(program.open(file))) {
            Console console = new Console(connection, anetctl, !fromStdin);
            Scanner lines = lines(in);
            for (int number = 1; !connection.finished && lines.hasNext(); number++) {
                String line = lines.next().replace("\uFEFF", "").replaceFirst("\\x1A$", "");
                String name = "anetctl: " + SafeText.line(source) + ":" + number;
                for (; ConsoleLine.isContinued(line) && lines.hasNext(); number++) {
                    line = ConsoleLine.join(line, lines.next());
                }
                int code = line.indexOf(0xFFFD) < 0
                        ? console.run(line, name)
                        : program.named(name)
                                .report(Failure.INVALID.because(
                                        "the line is not valid UTF-8, and its real encoding cannot be told",
                                        "save the file as UTF-8"));
                if (code != 0) {
                    return code;
                }
            }
            if (lines.ioException() != null) {
                throw lines.ioException();
            }
        }
        return 0;
    }

    /** Yields each line as soon as it is complete, so that another program can drive the console through a pipe. */
    private static Scanner lines(InputStream in) throws IOException {
        in.mark(4);
        byte[] head = new byte[4];
        int count = Math.max(0, in.read(head));
        in.reset();
        Charset wide = SavedText.wideCharset(Arrays.copyOf(head, count));
        return new Scanner(in, wide == null ? UTF_8 : wide).useDelimiter("\r\n|\n|\r");
    }

    private static void print(Program program, String text) {
        try {
            program.stdout().line(text);
            program.stdout().flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

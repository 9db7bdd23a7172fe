package anet.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Parsers;
import anet.base.SafeText;
import anet.base.Version;
import anet.config.Home;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** One of the three programs: parses its command line, runs the command, and turns a failure into a line and a code. */
public final class Program {
    /** A command, which returns its exit code. */
    public interface Action {
        int run(Program program) throws IOException;
    }

    /** The options of every command. */
    public static final class CommonOptions {
        @Option(
                names = "--home",
                paramLabel = "DIR",
                scope = ScopeType.INHERIT,
                description = "The node's folder; else ANET_HOME, else ~/.anet.")
        private @Nullable Path home;

        @Option(names = "--debug", scope = ScopeType.INHERIT, description = "Show stack traces and details.")
        private boolean debug;

        @Option(
                names = {"-h", "--help"},
                usageHelp = true,
                scope = ScopeType.INHERIT,
                description = "Show this help.")
        boolean help;

        @Option(
                names = {"-V", "--version"},
                versionHelp = true,
                scope = ScopeType.INHERIT,
                description = "Show the version.")
        boolean version;
    }

    private final String name;
    private final CommonOptions options = new CommonOptions();
    private final Stdout stdout;
    volatile boolean warned;

    public Program(String name) {
        this(name, new Stdout());
    }

    Program(String name, Stdout stdout) {
        this.name = name;
        this.stdout = stdout;
    }

    /** Adds the common options to the model of a program, and sets how it parses. */
    public CommandLine parser(CommandLine model) {
        model.addMixin("common", options);
        return Parsers.configure(model)
                .setAllowSubcommandsAsOptionParameters(true)
                .setAllowOptionsAsOptionParameters(true);
    }

    /** Runs the command line and returns the exit code. */
    public int run(CommandLine model, String[] arguments) {
        return run(model, Arguments.recover(arguments), error -> false);
    }

    /** @param expected which failures are not worth a message */
    int run(CommandLine model, String[] arguments, Predicate<Throwable> expected) {
        CommandLine parser = parser(model);
        try (stdout) {
            return execute(parser, arguments);
        } catch (Stdout.Closed closed) {
            return 0;
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            return expected.test(e) ? Failure.FAILED.code() : report(e);
        }
    }

    private int execute(CommandLine parser, String[] arguments) throws IOException {
        List<CommandLine> path;
        try {
            path = parser.parseArgs(arguments).asCommandLineList();
        } catch (ParameterException e) {
            AnetException problem = Parsers.explain(e);
            throw Failure.INVALID.because(
                    problem.getMessage(), problem.hint().isEmpty() ? helpHint(e.getCommandLine()) : problem.hint());
        }
        CommandLine last = path.get(path.size() - 1);
        if (options.help) {
            stdout.write(last.getUsageMessage(
                            Terminal.isOutput() && Terminal.wantsColour()
                                    ? CommandLine.Help.Ansi.ON
                                    : CommandLine.Help.Ansi.OFF)
                    .getBytes(UTF_8));
        } else if (options.version) {
            stdout.line(parser.getCommandName() + " " + Version.current());
        } else if (last.getCommand() instanceof Action action) {
            return action.run(this);
        } else {
            throw Failure.INVALID.because(
                    "a command is missing: "
                            + String.join(", ", last.getSubcommands().keySet()),
                    helpHint(last));
        }
        return 0;
    }

    private static String helpHint(CommandLine command) {
        return "see '" + command.getCommandSpec().qualifiedName() + " --help'";
    }

    /** Prints an error as one line and a hint, and returns its exit code. */
    public int report(Throwable error) {
        AnetException problem = AnetException.of(error);
        boolean bug = !(error instanceof IOException
                || error instanceof UncheckedIOException
                || error instanceof OutOfMemoryError);
        warn(bug ? "internal error: " + error : problem.getMessage());
        String hint = bug && !options.debug ? "run it again with --debug, and report the stack trace" : problem.hint();
        if (!hint.isEmpty()) {
            stderr("hint: " + SafeText.line(hint) + "\n");
        }
        if (options.debug) {
            StringWriter trace = new StringWriter();
            error.printStackTrace(new PrintWriter(trace));
            stderr(SafeText.block(trace.toString()));
        }
        return problem.failure().code();
    }

    /** One line on stderr, after the program's name. */
    public void warn(String message) {
        warned = true;
        stderr(name + ": " + SafeText.line(message) + "\n");
    }

    static void stderr(String text) {
        System.err.writeBytes(text.getBytes(UTF_8));
        System.err.flush();
    }

    public Stdout stdout() {
        return stdout;
    }

    /** Unbuffered, so that a command takes no more of it than it reads. */
    public InputStream stdin() {
        return Input.standard();
    }

    public Home home() {
        return Home.locate(options.home);
    }

    public boolean debug() {
        return options.debug;
    }
}

package anet.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Parsers;
import anet.base.SafeText;
import anet.base.SavedText;
import anet.base.Spelling;
import anet.base.Version;
import anet.config.Home;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/**
 * The command-line runner of anetd, anetctl and anet-pack. It holds the standard streams and the common options, parses
 * the arguments, runs the command, and turns a failure into an error message and an exit code.
 */
public final class Program {
    /** A command, which returns its exit code. */
    public interface Action {
        int run(Program program) throws IOException;
    }

    /** Says how to run the object that picocli has made for a command. */
    @FunctionalInterface
    public interface Dispatcher {
        /** Returns null for a command that only groups subcommands. */
        @Nullable
        Action actionOf(Object command);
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
    private final InputStream stdin;
    private final Stdout stdout;
    private final PrintStream stderr;
    private final Terminal terminal;
    volatile boolean warned;

    /** Creates a program that uses the standard streams of the process. */
    public Program(String name) {
        this(name, new FileInputStream(FileDescriptor.in), new Stdout(), System.err, Terminal.ofProcess());
    }

    /** Creates a program that uses the given streams. It never closes {@code stdout} or {@code stderr}. */
    public Program(String name, InputStream stdin, OutputStream stdout, PrintStream stderr, Terminal terminal) {
        this(name, stdin, new Stdout(stdout), stderr, terminal);
    }

    private Program(String name, InputStream stdin, Stdout stdout, PrintStream stderr, Terminal terminal) {
        this.name = name;
        this.stdin = stdin;
        this.stdout = stdout;
        this.stderr = stderr;
        this.terminal = terminal;
    }

    /** A program on the same streams, with another name before its messages. */
    public Program named(String other) {
        return new Program(other, stdin, stdout, stderr, terminal);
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
        return run(model, arguments, command -> command instanceof Action action ? action : null);
    }

    /** Runs the command line, with a dispatcher for commands that need more than this program to run. */
    public int run(CommandLine model, String[] arguments, Dispatcher dispatcher) {
        return run(model, Arguments.recover(arguments), dispatcher, error -> false);
    }

    /** @param expected selects the failures that are not reported on stderr */
    int run(CommandLine model, String[] arguments, Dispatcher dispatcher, Predicate<Throwable> expected) {
        CommandLine parser = parser(model);
        try (stdout) {
            return execute(parser, arguments, dispatcher);
        } catch (Stdout.Closed closed) {
            return 0;
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            return expected.test(e) ? Failure.FAILED.code() : report(e);
        }
    }

    private int execute(CommandLine parser, String[] arguments, Dispatcher dispatcher) throws IOException {
        List<CommandLine> path;
        try {
            path = parser.parseArgs(withHelpAsOption(parser, arguments)).asCommandLineList();
        } catch (ParameterException e) {
            AnetException problem = Parsers.explain(e);
            throw Failure.INVALID.because(
                    problem.getMessage(), problem.hint().isEmpty() ? helpHint(e.getCommandLine()) : problem.hint());
        }
        CommandLine last = path.get(path.size() - 1);
        Action action = dispatcher.actionOf(last.getCommand());
        if (options.help) {
            stdout.write(last.getUsageMessage(
                            terminal.isOutput() && Terminal.wantsColour()
                                    ? CommandLine.Help.Ansi.ON
                                    : CommandLine.Help.Ansi.OFF)
                    .getBytes(UTF_8));
        } else if (options.version) {
            refuseOtherArguments(last);
            stdout.line(parser.getCommandName() + " " + Version.current());
        } else if (action != null) {
            return action.run(this);
        } else {
            throw Failure.INVALID.because(
                    "a command is missing: "
                            + String.join(", ", last.getSubcommands().keySet()),
                    helpHint(last));
        }
        return 0;
    }

    /** Turns {@code help static put} into {@code static put --help}. */
    private static String[] withHelpAsOption(CommandLine parser, String[] arguments) throws AnetException {
        int at = arguments.length > 2 && arguments[0].equals("--home") ? 2 : 0;
        if (at == arguments.length || !arguments[at].equals("help")) {
            return arguments;
        }
        List<String> words = new ArrayList<>();
        CommandLine command = parser;
        for (int index = at + 1;
                index < arguments.length
                        && !arguments[index].startsWith("-")
                        && !command.getSubcommands().isEmpty();
                index++) {
            CommandLine next = command.getSubcommands().get(arguments[index]);
            if (next == null) {
                throw Failure.INVALID.because(
                        "unknown command '" + arguments[index] + "'",
                        Spelling.suggest(
                                arguments[index], command.getSubcommands().keySet()));
            }
            words.add(arguments[index]);
            command = next;
        }
        words.add("--help");
        return words.toArray(String[]::new);
    }

    /** Among a command's own arguments, --version is a slip, and printing the version would hide that nothing was done. */
    private static void refuseOtherArguments(CommandLine command) throws AnetException {
        CommandLine.ParseResult parsed = command.getParseResult();
        if (!parsed.unmatched().isEmpty()
                || parsed.matchedArgs().stream()
                        .anyMatch(given -> !(given instanceof CommandLine.Model.OptionSpec option
                                && option.longestName().matches("--version|--home|--debug")))) {
            throw Failure.INVALID.because(
                    "--version prints the program's version, and takes no other arguments",
                    command.getCommandSpec().findOption("--if-version") == null
                            ? helpHint(command)
                            : "did you mean --if-version?");
        }
    }

    private static String helpHint(CommandLine command) {
        return "see '" + command.getCommandSpec().qualifiedName() + " --help'";
    }

    /** Prints an error as one line and a hint, and returns its exit code. */
    public int report(Throwable error) {
        AnetException problem = AnetException.of(error);
        boolean bug = !(error instanceof IOException
                || error instanceof UncheckedIOException
                || error instanceof InvalidPathException
                || error instanceof OutOfMemoryError);
        warn(bug ? "internal error: " + error : problem.getMessage());
        String hint = bug && !options.debug ? "run it again with --debug, and report the stack trace" : problem.hint();
        if (isAboutLocale(error)) {
            hint =
                    "this machine has no UTF-8 locale, so Java cannot handle file names outside ASCII; install one, such as C.UTF-8";
        }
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

    private static boolean isAboutLocale(Throwable error) {
        return !System.getProperty("sun.jnu.encoding", "UTF-8").equals("UTF-8")
                && String.valueOf(error.getMessage()).matches("(?s).*(unmappable|not UTF-8|\uFFFD).*");
    }

    /** Prints one line on stderr, after the program's name. */
    public void warn(String message) {
        warned = true;
        stderr(name + ": " + SafeText.line(message) + "\n");
    }

    void stderr(String text) {
        stderr.writeBytes(text.getBytes(UTF_8));
        stderr.flush();
    }

    public PrintStream stderr() {
        return stderr;
    }

    public Terminal terminal() {
        return terminal;
    }

    public Stdout stdout() {
        return stdout;
    }

    /** Standard input, unbuffered, so that a command consumes only the bytes that it reads. */
    public InputStream stdin() {
        return new Input(stdin, "standard input");
    }

    /** Tells a user at a terminal that the command is about to wait for typed input, and how else to give it. */
    public void announceStdin(String alternative) {
        if (terminal.isInput()) {
            warn("reading standard input until Ctrl-D; or " + alternative);
        }
    }

    /** @param file null or {@code -} for stdin */
    public InputStream open(@Nullable Path file) throws AnetException {
        return file == null || file.toString().equals("-") ? stdin() : Input.of(file);
    }

    /** Reads a small text file in the encoding that its editor saved it in, or stdin for {@code -}. */
    public SavedText readText(Path file) throws IOException {
        return file.toString().equals("-")
                ? SavedText.decode(stdin().readNBytes(SavedText.MAX_BYTES + 1), "standard input")
                : SavedText.read(file);
    }

    public Home home() {
        return Home.locate(options.home);
    }

    public boolean debug() {
        return options.debug;
    }
}

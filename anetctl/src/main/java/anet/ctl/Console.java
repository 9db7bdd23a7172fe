package anet.ctl;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.PassingInput;
import anet.base.SafeText;
import anet.base.Spelling;
import anet.cli.Program;
import anet.cli.Redirection;
import anet.command.Event;
import anet.config.Home;
import anet.sdk.AnetClient;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The console's one connection, and what it has registered there. Each command gets a session of its own on it. */
final class Console implements Closeable {
    /** The console that this process is, if it is one. */
    static volatile @Nullable Console running;

    @FunctionalInterface
    interface Standing {
        void apply(AnetClient client) throws AnetException;
    }

    final Program program;
    volatile boolean finished;

    private final @Nullable InputStream stdin;
    private final List<Standing> standing = new ArrayList<>();
    private Standing polling = client -> {};
    private final Set<AnetClient> sessions = ConcurrentHashMap.newKeySet();
    private final Consumer<String> announcer;
    private final Runnable whenLost;
    private volatile @Nullable AnetClient client;
    private volatile CountDownLatch cancelled = new CountDownLatch(1);

    /** @param ownStdin whether commands may read the real standard input */
    Console(Program program, boolean ownStdin, Consumer<String> announcer, Runnable whenLost) {
        this.program = program;
        this.announcer = announcer;
        this.whenLost = whenLost;
        this.stdin = ownStdin ? null : new NoInput();
    }

    private static final class NoInput extends PassingInput {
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

    /** A client for a command: a session of the console if there is one, else a connection. */
    static AnetClient connect(Home home) throws AnetException {
        Console console = running;
        if (console == null) {
            return AnetClient.connect(home.folder());
        }
        AnetClient session =
                home.equals(console.program.home()) ? console.client().newSession() : AnetClient.connect(home.folder());
        console.sessions.add(session);
        if (console.cancelled.getCount() == 0) {
            console.cancel();
        }
        return session;
    }

    /** Connects if need be, and then registers again what was registered before. */
    synchronized AnetClient client() throws AnetException {
        AnetClient known = client;
        if (known != null) {
            return known;
        }
        AnetClient fresh = AnetClient.connect(program.home().folder());
        for (Standing step :
                Stream.concat(standing.stream(), Stream.of(polling)).toList()) {
            try {
                step.apply(fresh);
            } catch (AnetException e) {
                announcer.accept("not registered again: " + SafeText.line(e.getMessage()));
            }
        }
        client = fresh;
        fresh.onEvent(this::announce).whenComplete((closed, error) -> {
            client = null;
            if (error != null) {
                release(fresh);
                whenLost.run();
            }
        });
        return fresh;
    }

    synchronized void stand(Standing step) throws AnetException {
        step.apply(client());
        standing.add(step);
    }

    synchronized void poll(Standing step) throws AnetException {
        step.apply(client());
        polling = step;
    }

    private void announce(Event event) throws IOException {
        if (event instanceof Event.Query query) {
            announcer.accept("[" + query.service() + "] " + SafeText.line(SafeText.decode(query.data())));
        } else if (event instanceof Event.Missed missed) {
            announcer.accept("[missed] " + missed.count() + " queries");
        } else if (event instanceof Event.Status status) {
            announcer.accept("[status] " + StatusText.brief(Json.parse(status.json())));
        }
    }

    /** Returns the line's exit code, having reported any failure after {@code name}. */
    int run(String text, String name) {
        cancelled = new CountDownLatch(1);
        running = this;
        try {
            ConsoleLine line = ConsoleLine.parse(text);
            if (line.words().isEmpty()) {
                return 0;
            }
            List<String> arguments =
                    new ArrayList<>(List.of("--home", program.home().folder().toString()));
            CommandLine model = ConsoleCommands.addTo(Anetctl.model());
            boolean help = line.words().get(0).equals("help");
            Position topic = Position.after(model, line.words());
            if (help
                    && !topic.positionals().isEmpty()
                    && topic.next().isEmpty()
                    && !topic.command().subcommands().isEmpty()) {
                String word = topic.positionals().get(0);
                throw Failure.INVALID.because(
                        "unknown command '" + word + "'",
                        Spelling.suggest(word, topic.command().subcommands().keySet()));
            }
            arguments.addAll(line.words().subList(help ? 1 : 0, line.words().size()));
            arguments.addAll(help ? List.of("--help") : program.debug() ? List.of("--debug") : List.of());
            try (Redirection streams = new Redirection(line.from(), line.to(), stdin, program.stdout())) {
                return streams.run(name, model, arguments, () -> cancelled.getCount() == 0);
            }
        } catch (IOException e) {
            return new Program(name).report(e);
        } finally {
            running = null;
            cancel();
        }
    }

    /** Ends the running command, by ending its sessions. */
    void cancel() {
        cancelled.countDown();
        for (AnetClient session : List.copyOf(sessions)) {
            sessions.remove(session);
            release(session);
        }
    }

    void sleep(Duration time) {
        try {
            boolean unused = cancelled.await(time.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void release(AnetClient done) {
        try {
            done.close();
        } catch (IOException e) {
            program.report(e);
        }
    }

    @Override
    public void close() {
        finished = true;
        Optional.ofNullable(client).ifPresent(this::release);
    }
}

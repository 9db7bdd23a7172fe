package anet.ctl.console;

import anet.base.AnetException;
import anet.base.Json;
import anet.base.SafeText;
import anet.cli.Program;
import anet.command.Event;
import anet.config.Home;
import anet.ctl.command.EnclosingConsole;
import anet.ctl.node.StatusText;
import anet.sdk.AnetClient;
import java.io.Closeable;
import java.io.IOException;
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
import org.jline.terminal.Terminal;
import org.jspecify.annotations.Nullable;

/**
 * The console's single connection to the daemon, on which each command gets its own session. It remembers the console's
 * subscriptions, and restores them after a reconnection.
 */
final class ConsoleConnection implements EnclosingConsole, Closeable {

    /** A command to the daemon that is given again after each reconnection. */
    @FunctionalInterface
    interface Subscription {
        void apply(AnetClient client) throws AnetException;
    }

    final Program program;
    volatile boolean finished;

    private final @Nullable Terminal terminal;
    private final List<Subscription> subscriptions = new ArrayList<>();
    private Subscription polling = client -> {};
    private final Set<AnetClient> sessions = ConcurrentHashMap.newKeySet();
    private final Consumer<String> printer;
    private final Runnable whenLost;
    private volatile @Nullable AnetClient client;
    private volatile CountDownLatch cancelled = new CountDownLatch(1);

    /**
     * @param terminal the prompt's terminal; null when the lines come from a file or a pipe
     * @param printer prints the events that the daemon sends
     * @param whenLost runs when the connection to the daemon is lost
     */
    ConsoleConnection(Program program, @Nullable Terminal terminal, Consumer<String> printer, Runnable whenLost) {
        this.program = program;
        this.printer = printer;
        this.whenLost = whenLost;
        this.terminal = terminal;
    }

    @Override
    public AnetClient connect(Home home) throws AnetException {
        AnetClient session = home.equals(program.home()) ? client().newSession() : AnetClient.connect(home.folder());
        sessions.add(session);
        if (isCancelled()) {
            cancel();
        }
        return session;
    }

    @Override
    public Optional<Terminal> terminal() {
        return Optional.ofNullable(terminal);
    }

    /** Returns the shared client. If there is no connection, it connects first and restores the subscriptions. */
    synchronized AnetClient client() throws AnetException {
        AnetClient known = client;
        if (known != null) {
            return known;
        }
        AnetClient fresh = AnetClient.connect(program.home().folder());
        try {
            fresh.subscribe(List.of());
        } catch (IOException withoutTopics) {
            // Then queries are shown without their topics.
        }
        for (Subscription step :
                Stream.concat(subscriptions.stream(), Stream.of(polling)).toList()) {
            try {
                step.apply(fresh);
            } catch (AnetException e) {
                printer.accept("not registered again: " + SafeText.line(e.getMessage()));
            }
        }
        client = fresh;
        fresh.onEvent(this::printEvent).whenComplete((closed, error) -> {
            client = null;
            if (error != null) {
                release(fresh);
                whenLost.run();
            }
        });
        return fresh;
    }

    synchronized void subscribe(Subscription step) throws AnetException {
        step.apply(client());
        subscriptions.add(step);
    }

    synchronized void poll(Subscription step) throws AnetException {
        step.apply(client());
        polling = step;
    }

    private void printEvent(Event event) throws IOException {
        if (event instanceof Event.Query query) {
            printer.accept("[" + query.service() + "] " + SafeText.line(SafeText.decode(query.data())));
        } else if (event instanceof Event.OnTopic query) {
            printer.accept("[" + query.query().service() + " " + query.topic() + "] "
                    + SafeText.line(SafeText.decode(query.query().data())));
        } else if (event instanceof Event.Missed missed) {
            printer.accept("[missed] " + missed.count() + " queries");
        } else if (event instanceof Event.Status status) {
            printer.accept("[status] " + StatusText.brief(Json.parse(status.json())));
        }
    }

    /** Called before each command, so that an earlier Ctrl-C does not end it. */
    void beginCommand() {
        cancelled = new CountDownLatch(1);
    }

    @Override
    public boolean isCancelled() {
        return cancelled.getCount() == 0;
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

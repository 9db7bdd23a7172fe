package anet.sdk;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Call;
import anet.command.Command;
import anet.command.Event;
import anet.command.NodeCommand;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.config.Home;
import anet.packet.Services;
import anet.record.RecordFilter;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The SDK's entry point: a connection to a node's daemon, through which a program registers services, receives events
 * and manages the node. All its registrations end when it closes.
 *
 * <p>An empty group or cluster name means the first group or cluster in the configuration.
 */
public final class AnetClient implements Closeable {
    /** The timeout for commands that a healthy daemon answers without waiting for other nodes. */
    static final Duration REPLY_TIMEOUT = Duration.ofSeconds(30);

    private final DaemonConnection connection;
    private volatile boolean closed;

    private AnetClient(DaemonConnection connection) {
        this.connection = connection;
    }

    /** Connects to the node in {@code ANET_HOME}, else {@code ~/.anet}. */
    public static AnetClient connect() throws AnetException {
        return connect(Home.locate(null).folder());
    }

    /** Connects to the node in a home. If no node runs there, fails with {@link Failure#UNREACHABLE}. */
    public static AnetClient connect(Path home) throws AnetException {
        return new AnetClient(DaemonConnection.open(new Home(home)));
    }

    /**
     * Returns a further client on the same connection, with its own registrations, events and channels. Closing the
     * client that made the connection ends all its sessions too.
     */
    public AnetClient newSession() {
        return new AnetClient(connection.newSession());
    }

    /** Registers a service, to send queries and use static data. */
    public Service register(String group, int service) throws AnetException {
        return register(group, service, false);
    }

    /** Registers a service and receives its queries too, as {@link Event.Query}. The caller must keep taking events. */
    public Service listen(String group, int service) throws AnetException {
        return register(group, service, true);
    }

    private Service register(String group, int service, boolean listen) throws AnetException {
        Services.check(service);
        Target target = new Target(group, service);
        call(new NodeCommand.Register(target, listen));
        return new Service(connection, target);
    }

    /** Registers a service and reports each later change of its matching records, as {@link Event.Changed}. */
    public Service watch(String group, int service, RecordFilter filter) throws AnetException {
        Services.check(service);
        filter.check();
        Target target = new Target(group, service);
        // Both commands go in one write, so that whoever sees the service in the status can count on the watch.
        Future<Reply> watching = connection.submitAfter(
                new NodeCommand.Register(target, false), new StaticCommand.Watch(target, filter, true));
        Futures.await(watching, REPLY_TIMEOUT);
        return new Service(connection, target);
    }

    /**
     * Registers a service, or all services for {@link Target#ALL_SERVICES}, to export, import or verify its records.
     */
    public Backup backup(String group, int service) throws AnetException {
        if (service != Target.ALL_SERVICES) {
            Services.check(service);
        }
        Target target = new Target(group, service);
        call(new NodeCommand.Register(target, false));
        return new Backup(connection, target);
    }

    /**
     * Listens on every service of a group. After this, only {@link #unregisterAll} changes what is registered there.
     */
    public void listenToAll(String group) throws AnetException {
        call(new NodeCommand.Register(new Target(group, Target.ALL_SERVICES), true));
    }

    /**
     * Narrows what this client gets on the services that it listens to. Call it before {@link #listen}. A query that has a
     * topic then comes as {@link Event.OnTopic}.
     *
     * @param topics patterns, in which {@code *} stands for one word and {@code >} for the rest; none for every query
     */
    public void subscribe(List<String> topics) throws IOException {
        subscribe(topics, false);
    }

    /** Like {@link #subscribe}, but the client gets each {@link Event.Question} in place of queries, and should {@link #answer} it. */
    public void subscribeToQuestions(List<String> topics) throws IOException {
        subscribe(topics, true);
    }

    private void subscribe(List<String> topics, boolean answers) throws IOException {
        connection.call("", "query.subscribe", new Json().put("topics", topics).put("answers", answers), REPLY_TIMEOUT);
    }

    /**
     * Answers a question, once. Data beyond 64 KiB is cut off. If the question has expired, it fails with {@link Failure#NOT_FOUND}.
     *
     * @param exitCode from 0 to 255
     */
    public void answer(Event.Question question, int exitCode, byte[] data) throws IOException {
        byte[] kept = Arrays.copyOf(data, Math.min(data.length, SendQueries.MAX_QUERY_BYTES + 1));
        connection.call(
                "",
                "query.answer",
                new Json()
                        .put("id", question.id())
                        .put("exitCode", exitCode)
                        .put("base64", Base64.getEncoder().encodeToString(kept)),
                REPLY_TIMEOUT);
    }

    /** The members of a group's clusters. */
    public Members members(String group) {
        return new Members(connection, group);
    }

    /** Unregisters a service: the client can no longer use it, and stops receiving its queries. */
    public void unregister(String group, int service) throws AnetException {
        Services.check(service);
        call(new NodeCommand.Unregister(new Target(group, service)));
    }

    /** Ends every registration in a group. */
    public void unregisterAll(String group) throws AnetException {
        call(new NodeCommand.Unregister(new Target(group, Target.ALL_SERVICES)));
    }

    /**
     * Sets the callback for notices to the user, such as that a proxy chain is short. The callback runs on the thread
     * that reads from the daemon.
     */
    public void onNotice(Consumer<String> listener) {
        connection.notices = listener;
    }

    /**
     * Makes later commands fail with {@link Failure#TIMED_OUT} if the daemon takes longer; they may still take effect.
     * Channels, questions and waits for replicas have their own limits. Without a timeout, a send or a write waits for as long as
     * back-pressure lasts.
     */
    public void setTimeout(Duration timeout) {
        connection.timeout = timeout;
    }

    /**
     * Gives each event to a callback, in order, on a thread of its own. The callback may block and may use this client;
     * while it runs, senders wait. Use either this or {@link #nextEvent()}.
     *
     * @return completes when the client is closed; fails if the connection to the daemon ends or the callback throws,
     *     after which no more events are delivered
     */
    public CompletableFuture<Void> onEvent(EventHandler handler) {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        Thread thread = new Thread(
                () -> {
                    try {
                        while (!closed) {
                            handler.handle(nextEvent());
                        }
                    } catch (IOException | RuntimeException | Error e) {
                        if (!closed) {
                            ended.completeExceptionally(e);
                        }
                    }
                    ended.complete(null);
                },
                "anet-events");
        thread.setDaemon(true);
        thread.start();
        return ended;
    }

    /** The callback that {@link AnetClient#onEvent} gives each event to. */
    @FunctionalInterface
    public interface EventHandler {
        void handle(Event event) throws IOException;
    }

    /** Returns the next event, or empty if none comes in time. With a timeout of zero, it does not wait. */
    public Optional<Event> nextEvent(Duration timeout) throws AnetException {
        try {
            Event event = connection.events.take(TimeUnit.NANOSECONDS.convert(timeout));
            connection.returnCredit();
            return Optional.ofNullable(event);
        } catch (InterruptedException e) {
            throw Futures.interrupted();
        }
    }

    /** Waits for the next event. If the daemon has gone, fails with {@link Failure#UNREACHABLE}. */
    public Event nextEvent() throws AnetException {
        return nextEvent(Duration.ofNanos(Long.MAX_VALUE)).orElseThrow();
    }

    /** The node's status, as one JSON object. */
    public String status() throws AnetException {
        return ((Reply.Text) call(new NodeCommand.GetStatus())).text();
    }

    /** The node's status, with types. */
    public NodeStatus nodeStatus() throws IOException {
        return NodeStatus.parse(status());
    }

    /** Asks for an {@link Event.Status} now and at each interval, which is raised to 100 ms if it is shorter. */
    public void startPolling(Duration interval) throws AnetException {
        call(new NodeCommand.PollStatus(Math.max(1, interval.toMillis())));
    }

    /** Ends the status events. */
    public void stopPolling() throws AnetException {
        call(new NodeCommand.PollStatus(0));
    }

    /**
     * Returns an invite: one line of text that lets a node join the cluster. The invite contains the cluster's secret.
     */
    public String invite(String cluster) throws AnetException {
        return ((Reply.Text) call(new NodeCommand.GetInvite(cluster))).text();
    }

    /**
     * Adds a peer by invite or address, and waits for the first attempt to reach it.
     *
     * @return warnings, such as that the peer cannot be reached for now
     */
    public List<String> addPeer(String cluster, String peer) throws AnetException {
        return ((Reply.Done) call(new NodeCommand.AddPeer(cluster, peer))).warnings();
    }

    /**
     * Ends the link to a peer, given by address, name or a prefix of its id, and keeps the link from coming back.
     *
     * @return warnings
     */
    public List<String> removePeer(String peer) throws AnetException {
        return ((Reply.Done) call(new NodeCommand.RemovePeer(peer))).warnings();
    }

    /** Reads and changes the node's configuration, clusters and secrets. */
    public Configuration configuration() {
        return new Configuration(connection);
    }

    /**
     * Gives a command to the core modules in turn, and returns the answer of the module that takes it. The answer may
     * be empty.
     */
    public String call(String group, String name, String json) throws AnetException {
        return call(new Call(group, name, json)) instanceof Reply.Text answer ? answer.text() : "";
    }

    private Reply call(Command command) throws AnetException {
        return Futures.await(connection.submit(command), REPLY_TIMEOUT);
    }

    /** Ends the connection, after it has tried for a while to {@link Service#flush flush} the queries that were sent without waiting. */
    @Override
    public void close() throws IOException {
        closed = true;
        try (connection) {
            connection.flushBeforeClosing(REPLY_TIMEOUT);
        }
    }
}

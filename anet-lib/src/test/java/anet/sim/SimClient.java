package anet.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.command.Call;
import anet.command.Command;
import anet.command.Event;
import anet.command.Frame;
import anet.command.NodeCommand;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.command.WriteOptions;
import anet.crypto.SigningKey;
import anet.module.Client;
import anet.module.ClientConnection;
import anet.node.Node;
import anet.packet.ByteWriter;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A test client attached directly to a simulated node. It submits commands and collects events, with the same
 * flow-control credit as a client on a socket.
 */
public final class SimClient implements Client {
    public final List<String> queries = new ArrayList<>();
    public final List<Event> otherEvents = new ArrayList<>();
    public String group = "";
    public Consumer<Event> onEvent = event -> {};
    /** Virtual time that it takes per event. */
    public Duration pace = Duration.ZERO;

    private final Simulation sim;
    private final SimProcess process;
    private final ClientConnection.Session session;
    private final Queue<Event> unread = new ArrayDeque<>();
    private long creditBytes = Frame.EVENT_WINDOW_BYTES;
    private int lastHandle;
    private boolean reading;
    private boolean stopped;

    SimClient(Simulation sim, SimProcess process, Node node) {
        this.sim = sim;
        this.process = process;
        this.session = node.connect(this, new ClientConnection.Trust(true, true));
    }

    @Override
    public boolean writable() {
        return creditBytes > 0;
    }

    @Override
    public void send(Event event) {
        creditBytes -= Frame.encode(0, event).length;
        unread.add(event);
        readSoon();
    }

    /** Like SIGSTOP and SIGCONT. */
    public void stop(boolean wanted) {
        stopped = wanted;
        readSoon();
    }

    private void readSoon() {
        if (!reading && !stopped && !unread.isEmpty()) {
            reading = true;
            process.schedule(pace, this::read);
        }
    }

    private void read() {
        do {
            Event event = unread.remove();
            creditBytes += Frame.encode(0, event).length;
            if (event instanceof Event.Query query) {
                queries.add(new String(query.data(), UTF_8).strip());
            } else {
                otherEvents.add(event);
                onEvent.accept(event);
            }
        } while (pace.isZero() && !unread.isEmpty());
        reading = false;
        session.consumed();
        readSoon();
    }

    public long missed() {
        return otherEvents.stream()
                .mapToLong(event -> event instanceof Event.Missed missed ? missed.count() : 0)
                .sum();
    }

    public CompletableFuture<Reply> submit(Command command) {
        CompletableFuture<Reply> reply = new CompletableFuture<>();
        session.submit(command, reply::complete);
        return reply;
    }

    /** Runs the simulation until the reply is there. */
    public Reply call(Command command) {
        CompletableFuture<Reply> reply = submit(command);
        for (int step = 0; step < 100_000 && !reply.isDone(); step++) {
            sim.run(Duration.ofMillis(1));
        }
        return requireNonNull(reply.getNow(null), "no reply");
    }

    /** Makes a call to a built-in module, which must succeed. */
    public Json call(String name, Json argument) {
        return parse(call(new Call(group, name, argument.toString())));
    }

    static Json parse(Reply reply) {
        try {
            if (reply instanceof Reply.Failed failed) {
                throw failed.error();
            }
            return reply instanceof Reply.Text text ? Json.parse(text.text()) : new Json();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void close() {
        session.close();
    }

    /** Registers the service, unless the client has it already. */
    public Target target(int service) {
        Target target = new Target(group, service);
        submit(new NodeCommand.Register(target, false));
        return target;
    }

    public SimClient listen(int service) {
        assertThat(call(new NodeCommand.Register(new Target(group, service), true)))
                .isEqualTo(Reply.DONE);
        return this;
    }

    public CompletableFuture<Reply> query(int service, int hops, List<String> texts, int paddedBytes) {
        return submit(new SendQueries(
                target(service),
                hops,
                texts.stream()
                        .map(text -> (text + " ".repeat(Math.max(0, paddedBytes - text.length()))).getBytes(UTF_8))
                        .toList()));
    }

    public CompletableFuture<Reply> query(String text) {
        return query(1, SendQueries.EVERYWHERE, List.of(text), 0);
    }

    public List<RecordInfo> list(RecordFilter filter) {
        List<RecordInfo> records = new ArrayList<>();
        byte[] cursor = {};
        do {
            Reply.Page page = (Reply.Page) call(new StaticCommand.ListRecords(target(1), filter, false, cursor));
            records.addAll(page.records());
            cursor = page.cursor();
        } while (cursor.length > 0);
        return records;
    }

    /** Every simulated node has a key of any name. */
    public static SigningKey key(String name) {
        return SigningKey.generate(new Random(name.hashCode()));
    }

    /** Sends all but the end of the value ahead. */
    public Command putting(String key, byte[] value, WriteOptions options) {
        int handle = value.length > StaticCommand.MAX_PIECE_BYTES ? ++lastHandle : 0;
        int start = 0;
        for (; value.length - start > StaticCommand.MAX_PIECE_BYTES; start += StaticCommand.MAX_PIECE_BYTES) {
            submit(new StaticCommand.Append(
                    target(1), handle, Arrays.copyOfRange(value, start, start + StaticCommand.MAX_PIECE_BYTES)));
        }
        return new StaticCommand.Put(
                target(1), RecordName.shared(key, ""), options, handle, Arrays.copyOfRange(value, start, value.length));
    }

    public Command putting(String key, byte[] value) {
        return putting(key, value, WriteOptions.PLAIN);
    }

    public RecordInfo put(String key, byte[] value) {
        return ((Reply.Value) call(putting(key, value))).info();
    }

    public RecordInfo put(String key, String value) {
        return put(key, value.getBytes(UTF_8));
    }

    public Reply delete(String key, WriteOptions options) {
        return call(new StaticCommand.Delete(target(1), RecordName.shared(key, ""), options));
    }

    public Reply delete(String key) {
        return delete(key, WriteOptions.PLAIN);
    }

    /** Null if there is none. */
    public byte[] get(RecordName name) {
        int handle = ++lastHandle;
        if (!(call(new StaticCommand.Get(target(1), name, handle)) instanceof Reply.Value found)) {
            return null;
        }
        ByteWriter value = new ByteWriter().raw(found.value());
        while (value.size() < found.info().size()) {
            value.raw(((Reply.Bytes) call(new StaticCommand.Read(target(1), handle, value.size(), 1_000_000))).bytes());
        }
        submit(new StaticCommand.Release(target(1), handle));
        return value.toBytes();
    }

    public String get(String key) {
        byte[] value = get(RecordName.shared(key, ""));
        return value == null ? null : new String(value, UTF_8);
    }
}

package anet.sdk;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.Units;
import anet.command.Call;
import anet.command.ChannelCommand;
import anet.command.Command;
import anet.command.Credit;
import anet.command.Envelope;
import anet.command.Event;
import anet.command.Frame;
import anet.command.Reply;
import anet.command.SendOnTopic;
import anet.command.SendQueries;
import anet.command.StaticCommand;
import anet.config.Home;
import anet.config.ShortPath;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.io.Closeable;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The SDK's connection to the daemon's Unix socket, or a further session that shares such a connection. It numbers
 * commands, matches replies to them, and queues events.
 */
final class DaemonConnection implements Closeable {
    /**
     * The least that a command is charged against the budget of unanswered bytes. It keeps the client within the
     * daemon's limits on both the number and the bytes of unanswered commands, so the daemon keeps reading and credit
     * always gets through.
     */
    private static final int MIN_CHARGE_BYTES = Frame.MAX_UNANSWERED_BYTES / Frame.MAX_UNANSWERED;

    /**
     * Queries are charged this many times their size, so that fewer are in flight. Queuing them in the daemon gains
     * nothing, and its garbage collector has to copy each of them.
     */
    private static final int QUERY_CHARGE_FACTOR = 8;

    private record Pending(CompletableFuture<Reply> reply, int chargeBytes) {}

    final EventQueue events = new EventQueue();
    final QueryGatherer gatherer = new QueryGatherer(this);
    volatile Consumer<String> notices = notice -> {};
    volatile @Nullable Duration timeout;
    private final SocketChannel socket;
    private final Map<Integer, Pending> calls = new ConcurrentHashMap<>();
    /** This field and the next two belong to the socket, and all its sessions share them. */
    private final Semaphore unansweredBudget;

    private final Object writeLock;
    private final Map<Integer, DaemonConnection> sessions;

    private final @Nullable DaemonConnection parent;
    private final int number;
    private final AtomicInteger lastId = new AtomicInteger();

    private volatile @Nullable AnetException endReason;

    private DaemonConnection(SocketChannel socket, @Nullable DaemonConnection parent) {
        this.socket = socket;
        this.parent = parent;
        this.number = parent == null ? 0 : parent.newHandle();
        this.unansweredBudget = parent == null ? new Semaphore(Frame.MAX_UNANSWERED_BYTES) : parent.unansweredBudget;
        this.writeLock = parent == null ? new Object() : parent.writeLock;
        this.sessions = parent == null ? new ConcurrentHashMap<>() : parent.sessions;
    }

    DaemonConnection newSession() {
        if (parent != null) {
            return parent.newSession();
        }
        DaemonConnection session = new DaemonConnection(socket, this);
        sessions.put(session.number, session);
        AnetException reason = endReason;
        if (reason != null) {
            session.end(reason);
        }
        return session;
    }

    static DaemonConnection open(Home home) throws AnetException {
        DaemonConnection connection;
        try (ShortPath name = ShortPath.to(home.socket())) {
            connection = new DaemonConnection(SocketChannel.open(UnixDomainSocketAddress.of(name.path())), null);
        } catch (IOException e) {
            if (e instanceof ConnectException || Files.notExists(home.socket())) {
                throw Failure.UNREACHABLE.because(
                        "no daemon is running in " + home.folder(),
                        "start one with 'anetd --detach', or name another home with --home");
            }
            throw Failure.UNREACHABLE.because(
                    "cannot reach the daemon at " + home.socket() + ": " + AnetException.describe(e));
        }
        Thread reader = new Thread(connection::readAll, "anet-client");
        reader.setDaemon(true);
        reader.start();
        return connection;
    }

    /**
     * Sends a command, blocking only while too many commands or bytes are unanswered. A {@link Reply.Failed} completes
     * the future exceptionally.
     */
    CompletableFuture<Reply> submit(Command command) throws AnetException {
        return submit(new byte[0], command);
    }

    /**
     * Sends two commands in one write. The first command's reply is dropped, so the second command must be one that
     * fails if the first does.
     */
    CompletableFuture<Reply> submitAfter(Command first, Command second) throws AnetException {
        return submit(Frame.encode(newHandle(), first), second);
    }

    private CompletableFuture<Reply> submit(byte[] before, Command command) throws AnetException {
        CompletableFuture<Reply> reply = send(before, command);
        Duration limit = timeout;
        return limit == null || command instanceof ChannelCommand || command instanceof StaticCommand.AwaitReplicas
                ? reply
                : reply.orTimeout(limit.toMillis(), TimeUnit.MILLISECONDS)
                        .exceptionallyCompose(error -> CompletableFuture.failedFuture(
                                error instanceof TimeoutException ? Futures.timedOut(limit) : error));
    }

    /** Waits for that much room among the unanswered commands. */
    void reserve(int bytes) {
        unansweredBudget.acquireUninterruptibly(bytes);
    }

    /** Sends a command for which room has been reserved, and gives back what it does not need. */
    CompletableFuture<Reply> submitReserved(Command command, int reservedBytes) {
        int id = newHandle();
        byte[] frame = Frame.encode(id, command);
        int chargeBytes = Math.min(reservedBytes, charge(command, frame));
        unansweredBudget.release(reservedBytes - chargeBytes);
        return send(id, wrap(frame), chargeBytes);
    }

    private CompletableFuture<Reply> send(byte[] before, Command command) throws AnetException {
        int id = newHandle();
        byte[] frame = Frame.encode(id, command);
        if (frame.length > Frame.MAX_BYTES - Envelope.OVERHEAD_BYTES) {
            throw Failure.REFUSED.because("the command is over the limit of " + Units.formatSize(Frame.MAX_BYTES));
        }
        gatherer.write();
        int chargeBytes = charge(command, frame);
        reserve(chargeBytes);
        return send(
                id,
                before.length == 0
                        ? wrap(frame)
                        : new ByteWriter().raw(wrap(before)).raw(wrap(frame)).toBytes(),
                chargeBytes);
    }

    private static int charge(Command command, byte[] frame) {
        return Math.max(
                (command instanceof SendQueries || command instanceof SendOnTopic ? QUERY_CHARGE_FACTOR : 1)
                        * frame.length,
                MIN_CHARGE_BYTES);
    }

    private CompletableFuture<Reply> send(int id, byte[] frames, int chargeBytes) {
        Pending call = new Pending(new CompletableFuture<>(), chargeBytes);
        calls.put(id, call);
        write(frames);
        if (endReason != null) {
            failCalls();
        }
        return call.reply;
    }

    /**
     * Makes a {@link Call} to a built-in module, and returns its answer.
     *
     * @param limit null for a call that has a limit of its own, to which the client's timeout does not apply either
     */
    Json call(String group, String name, Json argument, @Nullable Duration limit) throws IOException {
        Command command = new Call(group, name, argument.toString());
        Reply reply;
        try {
            reply = limit == null ? Futures.await(send(new byte[0], command)) : Futures.await(submit(command), limit);
        } catch (AnetException e) {
            // The daemon gives that code for any call that it does not know, but to a caller it would mean "no such
            // thing".
            throw e.failure() == Failure.NOT_FOUND && e.getMessage().contains("'" + name + "'")
                    ? Failure.REFUSED.because(e.getMessage(), "after an upgrade, run 'anetd restart'; else " + e.hint())
                    : e;
        }
        return reply instanceof Reply.Text text ? Json.parse(text.text()) : new Json();
    }

    /** Returns a new request id or handle. It is odd, and so never 0, which marks an event or the lack of a handle. */
    int newHandle() {
        return lastId.addAndGet(2) | 1;
    }

    void returnCredit() {
        int due = events.creditDue();
        if (due > 0) {
            write(wrap(Frame.encode(0, new Credit(due))));
        }
    }

    private byte[] wrap(byte[] frame) {
        return parent == null ? frame : Frame.encode(number, new Envelope(frame));
    }

    private void write(byte[] frame) {
        ByteBuffer buffer = ByteBuffer.wrap(frame);
        synchronized (writeLock) {
            try {
                while (buffer.hasRemaining() && endReason == null) {
                    socket.write(buffer);
                }
            } catch (IOException broken) {
                // The reader thread sees the end too, after the daemon's last frames, and fails every call with the
                // reason.
            }
        }
    }

    private void readAll() {
        AnetException reason = Failure.UNREACHABLE.because("the daemon closed the connection");
        try {
            ByteBuffer buffer = ByteBuffer.allocateDirect(128 << 10);
            while (socket.read(buffer) >= 0) {
                buffer = readFrames(buffer.flip());
                events.publish();
                sessions.values().forEach(session -> session.events.publish());
            }
        } catch (AnetException refused) {
            reason = refused;
        } catch (IOException | MalformedException e) {
            reason = Failure.UNREACHABLE.because("lost the connection to the daemon: " + AnetException.describe(e));
        }
        events.publish();
        end(reason);
        for (DaemonConnection session : sessions.values()) {
            session.events.publish();
            session.end(reason);
        }
    }

    private void end(AnetException reason) {
        endReason = reason;
        events.end(reason);
        failCalls();
    }

    /** Dispatches the complete frames. Returns a buffer with the unfinished frame, and room for the rest of it. */
    private ByteBuffer readFrames(ByteBuffer buffer) throws AnetException {
        while (buffer.remaining() >= Integer.BYTES) {
            int size = Integer.BYTES + Frame.checkLength(buffer.getInt(buffer.position()));
            if (buffer.remaining() < size) {
                return size > buffer.capacity()
                        ? ByteBuffer.allocateDirect(Math.max(size, 2 * buffer.capacity()))
                                .put(buffer)
                        : buffer.compact();
            }
            byte[] bytes = new byte[buffer.getInt()];
            buffer.get(bytes);
            dispatch(Frame.parse(bytes), size);
        }
        return buffer.compact();
    }

    private void dispatch(Frame frame, int size) throws AnetException {
        if (frame.code() == Envelope.CODE) {
            DaemonConnection session = sessions.get(frame.requestId());
            try {
                if (session != null) {
                    session.dispatch(Envelope.open(frame), size - Envelope.OVERHEAD_BYTES);
                }
            } catch (AnetException refused) {
                requireNonNull(session).end(refused);
            }
            return;
        }
        if (frame.code() >= Event.FIRST_CODE) {
            Event event = Event.read(frame);
            if (event instanceof Event.Notice notice) {
                notices.accept(notice.text());
                events.add(null, size);
            } else {
                events.add(event, size);
            }
            return;
        }
        events.publish();
        Reply reply = Reply.read(frame);
        Pending call = calls.remove(frame.requestId());
        if (call != null) {
            finish(call, reply);
        } else if (frame.requestId() == 0 && reply instanceof Reply.Failed refusal) {
            throw refusal.error();
        }
    }

    private void finish(Pending call, Reply reply) {
        unansweredBudget.release(call.chargeBytes);
        if (reply instanceof Reply.Failed failed) {
            call.reply.completeExceptionally(failed.error());
        } else {
            call.reply.complete(reply);
        }
    }

    private void failCalls() {
        for (Integer id : List.copyOf(calls.keySet())) {
            Pending call = calls.remove(id);
            if (call != null) {
                finish(call, new Reply.Failed(requireNonNull(endReason)));
            }
        }
    }

    /** Flushes the gathered queries, those of its sessions too. Another thread does it, as a frozen daemon can block a write. */
    void flushBeforeClosing(Duration limit) throws AnetException {
        List<DaemonConnection> all = new ArrayList<>(parent == null ? sessions.values() : List.of());
        all.add(this);
        for (DaemonConnection connection : all) {
            if (!connection.gatherer.isFlushed()) {
                FutureTask<Boolean> flush = new FutureTask<>(() -> {
                    connection.gatherer.flush(null);
                    return true;
                });
                new Thread(flush, "anet-flush").start();
                Futures.await(flush, limit);
            }
        }
    }

    @Override
    public void close() throws IOException {
        if (parent == null) {
            socket.close();
        } else if (sessions.remove(number) != null) {
            AnetException reason = Failure.UNREACHABLE.because("the session is closed");
            // In one step, or a command that slipped in after the end would begin the session anew.
            synchronized (writeLock) {
                write(wrap(new byte[0]));
                endReason = reason;
            }
            end(reason);
        }
    }
}

package anet.core.twdt.relay;

import anet.core.twdt.circuit.CellStream;
import anet.core.twdt.circuit.Cover;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OutgoingMessage;
import anet.module.ModuleContext;
import anet.module.Timer;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The proxy's end of a standing chain. The chain carries numbered sessions, each of which has a {@link Proxy} of its
 * own. A cell can ask to be held for a random while, so that what the proxy then does is not tied to the cell by its
 * time.
 *
 * <pre>to the proxy: flag hold, bytes of the stream, zeros; from it: the same without the flag</pre>
 */
public final class StandingProxy implements MessagePipe.Receiver {
    /** Without cover, each held cell is answered after exactly this long, whatever was in it. */
    public static final Duration ANSWER_TIME = Duration.ofSeconds(6);

    /** Leaves the command a second to finish before its answer is due. */
    private static final Duration LONGEST_HOLD = ANSWER_TIME.minusSeconds(1);

    /** A relay that could delay cover by as long as a hold could mark a chain by that, so such a chain is broken. */
    private static final Duration MAX_LATENESS = Duration.ofMillis(2500);

    /** The sender's clock may run slower by one part in this many. */
    private static final int CLOCK_TOLERANCE = 1000;

    /** With cover, this many cells wait to smooth out the sender's times. Beyond it they are taken twice as fast. */
    private static final int JITTER_CELLS = 3;

    private static final int MAX_SESSIONS = 1024;
    private static final int MAX_ANSWERS_DUE = 64;

    /** An estimate of the memory for one session or one held cell, beyond its bytes. */
    private static final int ENTRY_BYTES = 512;

    private record Held(long dueNanos, byte[] piece) {}

    private final Relay relay;
    private final ModuleContext context;
    private final MessagePipe chain;
    private final String cluster;
    private final int service;
    private final @Nullable Cover cover;
    private final CellStream stream = new CellStream();
    private final StreamTable sessions;
    private final Queue<Held> held = new ArrayDeque<>();
    private Timer holding = () -> {};
    private long heldBytes;

    /** When the next cell of cover would arrive, if it took the least time that any has taken. */
    private long expectedNanos;

    private int lastSession;
    private int answersDue;

    /** Whether the latest cell was part of a run, whose answers do not wait. */
    private boolean prompt;

    public StandingProxy(Relay relay, MessagePipe chain, String cluster, int service, @Nullable Cover cover) {
        this.relay = relay;
        this.context = relay.context;
        this.chain = chain;
        this.cluster = cluster;
        this.service = service;
        this.cover = cover;
        this.sessions = new StreamTable(context, this::reply);
        this.expectedNanos = context.steadyNanos();
    }

    public void start() {
        chain.receive(this);
        if (cover != null) {
            cover.start(context, chain, this::slot);
        }
    }

    @Override
    public void received(ByteReader cell) {
        long now = context.steadyNanos();
        boolean hold = cell.flag();
        byte[] piece = cell.bytes(CellStream.MAX_PIECE_BYTES);
        if (piece.length > 0 || cover != null) {
            held.add(new Held(now + (hold ? context.random().nextLong(LONGEST_HOLD.toNanos()) : 0), piece));
            heldBytes += ENTRY_BYTES + piece.length;
        }
        if (cover != null) {
            if (isLate()) {
                chain.abort();
            }
            expectedNanos = Math.min(expectedNanos, now) + cover.slotNanos() + cover.slotNanos() / CLOCK_TOLERANCE;
        } else {
            prompt = !hold;
            if (hold) {
                answerLater();
            }
            releaseDue();
        }
        account();
    }

    private boolean isLate() {
        return context.steadyNanos() - expectedNanos > MAX_LATENESS.toNanos();
    }

    private void answerLater() {
        if (++answersDue > MAX_ANSWERS_DUE) {
            throw new MalformedException("a standing chain has too many cells held");
        }
        context.schedule(ANSWER_TIME, () -> {
            answersDue--;
            send();
            sendRest();
        });
    }

    private void releaseDue() {
        holding.cancel();
        while (isDue()) {
            release();
        }
        if (!held.isEmpty()) {
            holding = context.schedule(
                    Duration.ofNanos(held.element().dueNanos - context.steadyNanos()), this::releaseDue);
        }
    }

    /** With cover, cells are taken at this node's own times, so that the sender's do not show beyond it. */
    private void slot() {
        if (isLate()) {
            chain.abort();
        }
        for (int count = held.size() > JITTER_CELLS ? 2 : 1; count > 0 && isDue(); count--) {
            release();
        }
        chain.send(Cover.filled(new ByteWriter().bytes(stream.take(Cover.PIECE_BYTES))));
        account();
    }

    private boolean isDue() {
        return !held.isEmpty() && held.element().dueNanos - context.steadyNanos() <= 0;
    }

    private void release() {
        byte[] piece = held.remove().piece;
        heldBytes -= ENTRY_BYTES + piece.length;
        try {
            stream.received(piece, this::message);
        } catch (MalformedException e) {
            context.dropped("badCell", 1);
            chain.abort();
        }
        account();
    }

    /** A session begins with its first message. */
    private void message(ByteReader in) {
        int kind = in.u8();
        int number = new ByteReader(in.view().array(), in.position()).i32();
        if (kind == ChainMessage.STREAM && !chain.isClosed() && number > lastSession) {
            if (sessions.size() == MAX_SESSIONS) {
                throw new MalformedException("a standing chain has too many sessions");
            }
            lastSession = number;
            MessagePipe session = sessions.add(number);
            session.receive(new Proxy(relay, session, cluster, service, false));
        }
        if (!sessions.received(kind, in)) {
            throw new MalformedException("a standing chain's message is of the unknown kind " + kind);
        }
    }

    private void reply(OutgoingMessage message) {
        if (cover == null && (prompt || answersDue == 0)) {
            context.afterBatch(this::sendRest);
        }
        stream.add(message);
        account();
    }

    private void send() {
        chain.send(new ByteWriter().bytes(stream.take(CellStream.MAX_PIECE_BYTES)));
    }

    private void sendRest() {
        while (stream.unsentBytes() > 0) {
            send();
        }
        account();
    }

    private void account() {
        relay.proxyMemory.set(chain, heldBytes + stream.heldBytes() + (long) ENTRY_BYTES * sessions.size());
    }

    @Override
    public void closed() {
        holding.cancel();
        held.clear();
        sessions.lose();
        account();
    }
}

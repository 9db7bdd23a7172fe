package anet.core.twdt.chain;

import anet.core.twdt.circuit.CellStream;
import anet.core.twdt.circuit.Cover;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OutgoingMessage;
import anet.core.twdt.relay.ChainMessage;
import anet.core.twdt.relay.StandingProxy;
import anet.core.twdt.relay.StreamTable;
import anet.module.ModuleContext;
import anet.module.Timer;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * This node's end of one standing chain, while that is up. It carries the sessions of the node's clients in cells that
 * look like the ones it sends anyway: pings at random times, or cover. {@link StandingProxy} is the other end.
 */
final class StandingSessions implements MessagePipe.Receiver {
    /** Gaps between pings are exponential with this mean, so that a cell is as likely at one moment as at any other. */
    private static final Duration MEAN_GAP = Duration.ofSeconds(12);

    /** Relays close a circuit that is silent for 90 seconds. */
    private static final Duration LONGEST_GAP = Duration.ofSeconds(70);

    /** A message this soon after another is not held: the relays can see a run of cells anyway. */
    private static final Duration RUN_GAP = StandingProxy.ANSWER_TIME.plusSeconds(1);

    private static final Duration MAX_SILENCE = StandingProxy.ANSWER_TIME.plusSeconds(6);

    final ProxyChain chain;
    private final ModuleContext context;
    private final MessagePipe pipe;
    private final @Nullable Cover cover;
    private final CellStream stream = new CellStream();
    private final StreamTable table;

    /** The pipes that {@link #open} gave out, and that are not closed. */
    private final Set<MessagePipe> users = new LinkedHashSet<>();

    private Timer deadline = () -> {};
    private boolean awaitsAnswer;
    private int lastSession;
    private long wroteNanos;
    private long carriedBytes;
    private boolean flushing;

    /** How much of the stream's unsent bytes the proxy is to hold, with cover. */
    private long bytesToHold;

    StandingSessions(ModuleContext context, ProxyChain chain, @Nullable Cover cover) {
        this.context = context;
        this.chain = chain;
        this.pipe = chain.handOver();
        this.cover = cover;
        this.table = new StreamTable(context, stream::add);
        this.wroteNanos = context.steadyNanos() - RUN_GAP.toNanos();
    }

    void start() {
        pipe.receive(this);
        pipe.send(new ByteWriter().u8(ChainMessage.STAND).i32(cover == null ? 0 : cover.bytesPerSecond()));
        if (cover == null) {
            pingLater();
        } else {
            cover.start(context, pipe, this::sendCover);
        }
    }

    /**
     * A pipe to a proxy of the session's own. Its closing goes with the next cell.
     *
     * @param held whether the proxy holds its messages for a random while even with cover
     */
    MessagePipe open(boolean held) {
        MessagePipe user = new MessagePipe(context) {
            /** Made with the first message, since the proxy must meet the numbers in order. */
            private @Nullable MessagePipe session;

            @Override
            protected void transmit(OutgoingMessage message) {
                if (session == null) {
                    session = table.add(++lastSession);
                    session.receive(this::deliver, this::lose);
                }
                session.send(message);
                bytesToHold = held ? stream.unsentBytes() : bytesToHold;
                if (cover != null && held) {
                    wroteNanos = context.steadyNanos();
                } else if (cover == null && !flushing) {
                    flushing = true;
                    context.afterBatch(StandingSessions.this::flush);
                }
            }

            @Override
            protected void release() {
                if (session != null) {
                    session.close();
                }
            }
        };
        users.removeIf(MessagePipe::isClosed);
        users.add(user);
        return user;
    }

    /** Whether a command has just been sent, so that its answer may be on its way. */
    boolean isBusy() {
        return context.steadyNanos() - wroteNanos < RUN_GAP.toNanos();
    }

    long carriedBytes() {
        return carriedBytes;
    }

    private void flush() {
        flushing = false;
        if (!isBusy()) {
            awaitAnswer();
        }
        for (boolean hold = !isBusy(); stream.unsentBytes() > 0; hold = false) {
            send(cell(hold, CellStream.MAX_PIECE_BYTES));
        }
        wroteNanos = context.steadyNanos();
    }

    private void pingLater() {
        long gapNanos = (long) (context.random().nextExponential() * (double) MEAN_GAP.toNanos());
        context.schedule(Duration.ofNanos(Math.min(LONGEST_GAP.toNanos(), gapNanos)), () -> {
            if (!pipe.isClosed()) {
                send(cell(true, CellStream.MAX_PIECE_BYTES));
                awaitAnswer();
                pingLater();
            }
        });
    }

    private void sendCover() {
        send(Cover.filled(cell(bytesToHold > 0, Cover.PIECE_BYTES)));
        awaitAnswer();
        bytesToHold = Math.max(0, bytesToHold - Cover.PIECE_BYTES);
    }

    private void awaitAnswer() {
        if (!awaitsAnswer) {
            awaitsAnswer = true;
            deadline = context.schedule(MAX_SILENCE, chain::fail);
        }
    }

    private ByteWriter cell(boolean hold, int maxBytes) {
        return new ByteWriter().flag(hold).bytes(stream.take(maxBytes));
    }

    private void send(ByteWriter cell) {
        carriedBytes += cell.size();
        pipe.send(cell);
    }

    @Override
    public void received(ByteReader cell) {
        awaitsAnswer = false;
        deadline.cancel();
        carriedBytes += cell.remaining();
        stream.received(cell.bytes(CellStream.MAX_PIECE_BYTES), in -> table.received(in.u8(), in));
    }

    /** Tells the sessions that the chain is gone. */
    void lose() {
        deadline.cancel();
        List.copyOf(users).forEach(MessagePipe::lose);
    }

    @Override
    public void closed() {
        chain.fail();
    }
}

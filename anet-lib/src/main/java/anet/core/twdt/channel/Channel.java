package anet.core.twdt.channel;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.Units;
import anet.command.Reply;
import anet.core.twdt.circuit.MessagePipe;
import anet.module.ModuleContext;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One end of a reliable two-way byte stream, which delivers every byte once and in order, or fails with an error. The
 * channel is attached to one pipe at a time. When that pipe breaks, it waits for another and resumes from the last byte
 * received.
 */
public final class Channel {
    public static final int DATA = 1;
    public static final int END = 2;
    /** varint received, varint consumed. It is the first message on each pipe, and also the keep-alive. */
    public static final int ACK = 3;
    /** u8 exit code, text reason. In place of the first acknowledgement, it refuses the channel. */
    static final int RESET = 4;
    /** The sender needs nothing more. */
    public static final int DONE = 5;

    private static final int KEEP_ALIVE_TICKS = 5;
    private static final int SILENCE_TICKS = 20;
    private static final int ABORT_GRACE_TICKS = 2;
    private static final int ENOUGH_ROOM_BYTES = 512 << 10;

    /** The opener or listener that supplies the channel with pipes. */
    public interface Owner {
        void detached();

        /** The channel has ended, and needs no more pipes. */
        void ended();
    }

    private record Reader(Object who, int maxBytes, Consumer<Reply> replyTo) {}

    private final ModuleContext context;
    private final Duration restoreTime;
    private final Owner owner;
    private final SendBuffer sendBuffer = new SendBuffer();
    private final ReceiveBuffer receiveBuffer = new ReceiveBuffer();
    private final Queue<Reader> readers = new ArrayDeque<>();
    private final Queue<Consumer<Reply>> writers = new ArrayDeque<>();
    private final Queue<Consumer<Reply>> finishers = new ArrayDeque<>();
    private @Nullable MessagePipe pipe;
    private @Nullable AnetException failure;
    /** Whether the other end has acknowledged on this pipe, which tells where to resume sending. */
    private boolean synchronised;

    private boolean scheduled;
    private boolean closing;
    private boolean discarded;
    private boolean sentDone;
    private boolean receivedDone;
    private boolean ended;
    private long ackedReceived;
    private long ackedConsumed;
    private int abortTicks;
    private int ticksSinceAck;
    private int silentTicks;
    private int restorations = -1;
    /** The reason for an abort that waits until the written bytes have arrived. */
    private @Nullable String abortReason;

    public Channel(ModuleContext context, Duration restoreTime, Owner owner) {
        this.context = context;
        this.restoreTime = restoreTime;
        this.owner = owner;
    }

    public static ByteWriter reset(AnetException reason) {
        return new ByteWriter().u8(RESET).u8(reason.failure().code()).text(reason.getMessage());
    }

    static AnetException readReset(ByteReader in) {
        return Failure.ofCode(in.u8()).because(in.text(1024));
    }

    public void attach(MessagePipe attached) {
        if (pipe != null) {
            pipe.close();
        }
        pipe = attached;
        synchronised = false;
        sentDone = false;
        silentTicks = 0;
        restorations++;
        attached.receive(this::received, this::detach);
        acknowledge(attached);
    }

    private void detach() {
        pipe = null;
        silentTicks = 0;
        if (!ended) {
            owner.detached();
        }
    }

    private void received(ByteReader in) {
        int kind = in.u8();
        silentTicks = 0;
        if (kind == RESET) {
            stop(Failure.FAILED.because("the channel broke: " + readReset(in).getMessage()));
        } else if (kind == ACK) {
            long received = in.varint();
            sendBuffer.acknowledged(received, in.varint(), context.steadyNanos());
            if (!synchronised) {
                synchronised = true;
                sendBuffer.rewind();
            }
        } else if (kind == DATA) {
            receiveBuffer.add(in.view());
        } else if (kind == END) {
            receiveBuffer.end();
        } else if (kind == DONE) {
            receivedDone = true;
        }
        proceedSoon();
    }

    public void read(Object who, int maxBytes, Consumer<Reply> replyTo) {
        readers.add(new Reader(who, maxBytes, replyTo));
        proceedSoon();
    }

    /** Cancels a client's waiting reads, so that no bytes are given to a client that has gone. */
    public void forgetReads(Object who) {
        readers.removeIf(reader -> reader.who.equals(who));
    }

    public void write(byte[] bytes) throws AnetException {
        if (failure != null) {
            throw failure;
        }
        if (sendBuffer.isEnded() || sendBuffer.room() < -SendBuffer.BUFFER_BYTES) {
            throw Failure.INVALID.because(
                    sendBuffer.isEnded()
                            ? "the channel's output has been ended"
                            : "more was written to the channel than it had room for");
        }
        sendBuffer.write(bytes);
        proceedSoon();
    }

    public void awaitRoom(Consumer<Reply> replyTo) {
        writers.add(replyTo);
        proceedSoon();
    }

    public void endOutput() {
        sendBuffer.end();
        proceedSoon();
    }

    public void endInput() throws AnetException {
        if (!receiveBuffer.isAtEnd()) {
            throw failure == null ? Failure.INVALID.because("the channel has not been read to its end") : failure;
        }
        acceptEnd();
    }

    /** Marks the end of the input as consumed. Call it after a read that returned the end. */
    void acceptEnd() {
        receiveBuffer.consumeEnd();
        proceedSoon();
    }

    /**
     * Replies when the channel is complete, or has failed.
     *
     * @param giveUpInput whether to end the output, wait for it alone, and drop unread input
     */
    public void finish(boolean giveUpInput, Consumer<Reply> replyTo) {
        closing |= giveUpInput;
        finishers.add(replyTo);
        if (giveUpInput) {
            sendBuffer.end();
        }
        proceedSoon();
    }

    private void proceedSoon() {
        if (!scheduled) {
            scheduled = true;
            context.afterBatch(this::proceed);
        }
    }

    private void proceed() {
        scheduled = false;
        if (closing) {
            discarded |= receiveBuffer.take(ReceiveBuffer.WINDOW_BYTES).length > 0;
            if (receiveBuffer.isAtEnd() && !discarded) {
                receiveBuffer.consumeEnd();
            }
        }
        answer(readers.size(), writers.size());
        MessagePipe open = pipe;
        if (open != null && synchronised) {
            sendBuffer.sendTo(open, context.steadyNanos());
            if (receiveBuffer.received != ackedReceived || receiveBuffer.consumed != ackedConsumed) {
                acknowledge(open);
            }
            if (isComplete() && !sentDone) {
                sentDone = true;
                open.send(new byte[] {DONE});
            }
        }
        if (abortReason != null && sendBuffer.hasArrived()) {
            abortNow(abortReason);
        }
        if (isComplete() || (closing && sendBuffer.isComplete())) {
            answerAll(finishers, Reply.DONE);
            if (!isComplete()) {
                abort("the other end closed it without reading to the end");
            } else if (receivedDone && sentDone) {
                stop(null);
            }
        } else if (failure != null) {
            answerAll(finishers, new Reply.Failed(failure));
        }
    }

    /** Answers at most the reads and writes that were already waiting, since a reply may bring the next at once. */
    private void answer(int waitingReaders, int waitingWriters) {
        for (int count = 0;
                count < waitingReaders
                        && !readers.isEmpty()
                        && (receiveBuffer.hasBytes() || receiveBuffer.isAtEnd() || failure != null);
                count++) {
            Reader reader = readers.remove();
            reader.replyTo.accept(
                    failure != null && !receiveBuffer.hasBytes() && !receiveBuffer.isAtEnd()
                            ? new Reply.Failed(failure)
                            : new Reply.Bytes(receiveBuffer.take(reader.maxBytes)));
        }
        for (int count = 0;
                count < waitingWriters && (failure != null || sendBuffer.room() >= ENOUGH_ROOM_BYTES);
                count++) {
            writers.remove()
                    .accept(failure == null ? new Reply.Count(sendBuffer.room(), "") : new Reply.Failed(failure));
        }
    }

    private static void answerAll(Queue<Consumer<Reply>> waiting, Reply reply) {
        while (!waiting.isEmpty()) {
            waiting.remove().accept(reply);
        }
    }

    private void acknowledge(MessagePipe open) {
        ackedReceived = receiveBuffer.received;
        ackedConsumed = receiveBuffer.consumed;
        ticksSinceAck = 0;
        open.send(new ByteWriter().u8(ACK).varint(ackedReceived).varint(ackedConsumed));
    }

    boolean isComplete() {
        return sendBuffer.isComplete() && receiveBuffer.isComplete();
    }

    /**
     * Breaks the channel at both ends, after a moment for the written bytes to arrive. A channel that is already
     * complete is left to end normally.
     */
    public void abort(String reason) {
        if (sendBuffer.hasArrived() || ended) {
            abortNow(reason);
        } else {
            abortReason = reason;
            proceedSoon();
        }
    }

    void abortNow(String reason) {
        if (!ended && !isComplete()) {
            if (pipe != null) {
                pipe.send(reset(Failure.FAILED.because(reason)));
            }
            stop(Failure.FAILED.because("the channel was closed"));
        }
    }

    private void stop(@Nullable AnetException reason) {
        if (!ended) {
            ended = true;
            failure = isComplete() ? null : reason;
            if (pipe != null) {
                pipe.close();
                pipe = null;
            }
            owner.ended();
            proceedSoon();
        }
    }

    boolean isEnded() {
        return ended;
    }

    void tick() {
        MessagePipe open = pipe;
        silentTicks++;
        if (abortReason != null && ++abortTicks > ABORT_GRACE_TICKS) {
            abortNow(abortReason);
            return;
        }
        if (open == null && silentTicks > restoreTime.toSeconds()) {
            stop(Failure.FAILED.because(
                    "the channel broke, and could not be restored within " + Units.formatDuration(restoreTime)));
        } else if (open != null && silentTicks > SILENCE_TICKS) {
            open.abort();
        } else if (open != null && ++ticksSinceAck >= KEEP_ALIVE_TICKS) {
            acknowledge(open);
        }
    }

    public Json describe(Json status) {
        String stage = failure != null ? "broken" : isComplete() ? "ended" : pipe == null ? "restoring" : "open";
        return status.put("stage", stage)
                .put("bytesIn", receiveBuffer.bytes())
                .put("bytesOut", sendBuffer.bytes())
                .put("restorations", restorations);
    }
}

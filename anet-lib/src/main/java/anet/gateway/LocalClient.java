package anet.gateway;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Command;
import anet.command.Credit;
import anet.command.Envelope;
import anet.command.Event;
import anet.command.Frame;
import anet.command.Message;
import anet.command.Reply;
import anet.io.Sockets;
import anet.module.Client;
import anet.module.ClientConnection;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Serves one client connection of the {@link LocalGateway}. It decodes the client's frames into commands for the node,
 * and writes replies and events back.
 */
final class LocalClient extends ByteToMessageDecoder {
    /** A client that sends commands and never reads is disconnected once this many bytes of replies have piled up. */
    private static final long MAX_UNREAD_BYTES = 32 << 20;

    private static final int WRITE_BYTES = 32 << 10;
    private static final int READ_BYTES = 256 << 10;

    /** One session. Number 0 is the connection's own, whose frames have no envelope. */
    private final class LocalSession implements Client {
        final int number;
        final ClientConnection.Session session = context.connect(this, trust);
        long eventCreditBytes = Frame.EVENT_WINDOW_BYTES;
        int unanswered;
        long unansweredBytes;

        LocalSession(int number) {
            this.number = number;
        }

        void handle(Frame frame, int length) {
            if (frame.code() == Credit.CODE) {
                eventCreditBytes = Math.min(
                        Frame.EVENT_WINDOW_BYTES,
                        eventCreditBytes + frame.body().count(Integer.MAX_VALUE));
                session.consumed();
                return;
            }
            int requestId = frame.requestId();
            try {
                Command command = read(frame);
                unanswered++;
                unansweredBytes += length;
                session.submit(command, reply -> {
                    unanswered--;
                    unansweredBytes -= length;
                    write(number, requestId, reply);
                });
            } catch (AnetException e) {
                write(number, requestId, new Reply.Failed(e));
            }
        }

        /**
         * Parses a command. A malformed command fails by itself: the frame around it is sound, so the connection can go
         * on.
         */
        private static Command read(Frame frame) throws AnetException {
            try {
                return Command.read(frame);
            } catch (MalformedException e) {
                throw Failure.INVALID.because("the command is malformed: " + e.getMessage());
            }
        }

        @Override
        public boolean writable() {
            return eventCreditBytes > 0;
        }

        @Override
        public void send(Event event) {
            eventCreditBytes -= write(number, 0, event);
        }
    }

    private final ClientConnection.Context context;
    private final Channel channel;
    private final ClientConnection.Trust trust;
    private final Map<Integer, LocalSession> sessions = new HashMap<>();
    private final Runnable flush = this::flush;
    private final ByteWriter output = new ByteWriter();
    private boolean flushDue;

    LocalClient(ClientConnection.Context context, Channel channel, ClientConnection.Trust trust) {
        this.context = context;
        this.channel = channel;
        this.trust = trust;
        sessions.put(0, new LocalSession(0));
        Sockets.readUpTo(channel, READ_BYTES);
        channel.closeFuture()
                .addListener(closed ->
                        channel.eventLoop().execute(() -> sessions.values().forEach(local -> local.session.close())));
    }

    @Override
    protected void decode(ChannelHandlerContext handler, ByteBuf in, List<Object> unused) {
        while (in.readableBytes() >= Integer.BYTES && channel.isOpen()) {
            int length = Frame.checkLength(in.getInt(in.readerIndex()));
            if (in.readableBytes() < Integer.BYTES + length) {
                break;
            }
            byte[] bytes = new byte[length];
            in.skipBytes(Integer.BYTES).readBytes(bytes);
            handle(Frame.parse(bytes), length);
        }
        throttle();
    }

    private void handle(Frame frame, int length) {
        if (frame.code() != Envelope.CODE) {
            sessions.computeIfAbsent(0, LocalSession::new).handle(frame, length);
        } else if (frame.body().remaining() == 0) {
            Optional.ofNullable(sessions.remove(frame.requestId())).ifPresent(local -> local.session.close());
        } else if (sessions.size() > Envelope.MAX_SESSIONS && !sessions.containsKey(frame.requestId())) {
            write(
                    frame.requestId(),
                    0,
                    new Reply.Failed(Failure.REFUSED.because(
                            "a connection has up to " + Envelope.MAX_SESSIONS + " further sessions")));
        } else {
            sessions.computeIfAbsent(frame.requestId(), LocalSession::new)
                    .handle(Envelope.open(frame), length - Envelope.OVERHEAD_BYTES);
        }
    }

    /** Overridden because the base class would keep reading by itself, as it sees no decoded messages. */
    @Override
    public void channelReadComplete(ChannelHandlerContext handler) {
        discardSomeReadBytes();
    }

    private void throttle() {
        int unanswered = 0;
        long unansweredBytes = 0;
        for (LocalSession local : sessions.values()) {
            unanswered += local.unanswered;
            unansweredBytes += local.unansweredBytes;
        }
        channel.config()
                .setAutoRead(unanswered <= Frame.MAX_UNANSWERED && unansweredBytes <= Frame.MAX_UNANSWERED_BYTES);
    }

    /** Returns the size of the frame, without its envelope. */
    private int write(int session, int requestId, Message message) {
        if (!flushDue) {
            flushDue = true;
            channel.eventLoop().execute(flush);
        }
        int start = output.size();
        Frame.append(
                output,
                session == 0 ? requestId : session,
                session == 0 ? message : new Envelope(Frame.encode(requestId, message)));
        int size = output.size() - start - (session == 0 ? 0 : Envelope.OVERHEAD_BYTES);
        if (output.size() >= WRITE_BYTES) {
            writeBuffered();
        }
        return size;
    }

    private void writeBuffered() {
        if (output.size() > 0) {
            channel.write(channel.alloc().directBuffer(output.size()).writeBytes(output.drain()));
        }
    }

    private void flush() {
        flushDue = false;
        writeBuffered();
        channel.flush();
        throttle();
        if (channel.isOpen() && channel.bytesBeforeWritable() > MAX_UNREAD_BYTES) {
            context.log().warn("dropped a client: it does not read its replies");
            channel.close();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext handler, Throwable cause) {
        if (channel.isOpen() && !(cause instanceof IOException)) {
            context.log().warn("dropped a client: {}", Sockets.explain(cause));
        }
        channel.close();
    }
}

package anet.gateway;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.command.Command;
import anet.command.Credit;
import anet.command.Event;
import anet.command.Frame;
import anet.command.Reply;
import anet.io.Sockets;
import anet.module.Client;
import anet.module.ClientConnection;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One client of the {@link LocalGateway}: frames in, commands out, and back. */
final class LocalClient extends ByteToMessageDecoder implements Client {
    /** Replies to a client that asks and never reads pile up; it is dropped at this much. */
    private static final long MAX_UNREAD_BYTES = 32 << 20;

    private final ClientConnection.Context context;
    private final Channel channel;
    private final ClientConnection.Session session;
    private final Runnable flush = this::flush;
    private @Nullable ByteBuf output;
    private long eventCreditBytes = Frame.EVENT_WINDOW_BYTES;
    private int unanswered;
    private long unansweredBytes;

    LocalClient(ClientConnection.Context context, Channel channel, boolean maySave) {
        this.context = context;
        this.channel = channel;
        this.session = context.connect(this, new ClientConnection.Trust(maySave, true));
        channel.closeFuture().addListener(closed -> channel.eventLoop().execute(session::close));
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
        if (frame.code() == Credit.CODE) {
            eventCreditBytes = Math.min(
                    Frame.EVENT_WINDOW_BYTES, eventCreditBytes + frame.body().count(Integer.MAX_VALUE));
            session.consumed();
            return;
        }
        int requestId = frame.requestId();
        try {
            Command command = Command.read(frame);
            unanswered++;
            unansweredBytes += length;
            session.submit(command, reply -> {
                unanswered--;
                unansweredBytes -= length;
                write(Frame.encode(requestId, reply));
            });
        } catch (AnetException e) {
            write(Frame.encode(requestId, new Reply.Failed(e)));
        }
    }

    /** The base class would read on by itself, as it sees no decoded messages. */
    @Override
    public void channelReadComplete(ChannelHandlerContext handler) {
        discardSomeReadBytes();
    }

    private void throttle() {
        channel.config()
                .setAutoRead(unanswered <= Frame.MAX_UNANSWERED && unansweredBytes <= Frame.MAX_UNANSWERED_BYTES);
    }

    @Override
    public boolean writable() {
        return eventCreditBytes > 0;
    }

    @Override
    public void send(Event event) {
        byte[] frame = Frame.encode(0, event);
        eventCreditBytes -= frame.length;
        write(frame);
    }

    private void write(byte[] frame) {
        if (output == null) {
            output = channel.alloc().directBuffer(frame.length);
            channel.eventLoop().execute(flush);
        }
        output.writeBytes(frame);
    }

    private void flush() {
        channel.writeAndFlush(requireNonNull(output));
        output = null;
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

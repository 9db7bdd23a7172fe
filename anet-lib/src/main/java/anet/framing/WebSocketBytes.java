package anet.framing;

import static java.util.Objects.requireNonNull;

import anet.base.Failure;
import anet.io.Sockets;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.PendingWriteQueue;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.ReferenceCountUtil;
import java.nio.channels.ClosedChannelException;
import org.jspecify.annotations.Nullable;

/** A byte stream as binary WebSocket messages. What is written before the upgrade waits for it. */
final class WebSocketBytes extends ChannelDuplexHandler {
    private @Nullable PendingWriteQueue early;

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        early = new PendingWriteQueue(context);
    }

    /** Netty's handshakers write from the end of the pipeline, and what they write must not go through the link's TLS. */
    @Override
    public void channelActive(ChannelHandlerContext context) {
        context.pipeline().addLast(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext tail, Object message, ChannelPromise promise) {
                if (message instanceof ByteBuf) {
                    tail.write(message, promise);
                } else {
                    context.writeAndFlush(message, promise);
                }
            }
        });
        context.fireChannelActive();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event == WebSocketClientProtocolHandler.ClientHandshakeStateEvent.HANDSHAKE_COMPLETE
                || event instanceof WebSocketServerProtocolHandler.HandshakeComplete) {
            PendingWriteQueue waiting = requireNonNull(early);
            early = null;
            waiting.removeAndWriteAll();
            context.flush();
        } else if (event instanceof SslHandshakeCompletionEvent https) {
            // It is the proxy's handshake, and must not be taken for the link's.
            if (!https.isSuccess()) {
                context.fireExceptionCaught(Failure.FAILED.because("HTTPS failed: " + Sockets.explain(https.cause())));
            }
        } else {
            context.fireUserEventTriggered(event);
        }
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        WebSocketFrame frame = new BinaryWebSocketFrame((ByteBuf) message);
        if (early == null) {
            context.write(frame, promise);
        } else {
            early.add(frame, promise);
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof WebSocketFrame frame) {
            context.fireChannelRead(frame.content());
        } else {
            ReferenceCountUtil.release(message);
            context.fireExceptionCaught(
                    Failure.FAILED.because("it did not ask for a WebSocket; dial it as websocket+tcp://HOST:PORT"));
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext context) {
        if (early != null) {
            early.removeAndFailAll(new ClosedChannelException());
        }
    }
}

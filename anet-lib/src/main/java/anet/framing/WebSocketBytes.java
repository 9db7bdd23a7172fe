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

/**
 * A Netty handler that carries a link's byte stream as binary WebSocket messages. Bytes that are written before the
 * HTTP upgrade has finished are queued until then.
 */
final class WebSocketBytes extends ChannelDuplexHandler {
    private @Nullable PendingWriteQueue pendingWrites;

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        pendingWrites = new PendingWriteQueue(context);
    }

    /** Netty's WebSocket handshakers write from the pipeline's tail, and their messages must bypass the link's TLS. */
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
            PendingWriteQueue waiting = requireNonNull(pendingWrites);
            pendingWrites = null;
            waiting.removeAndWriteAll();
            context.flush();
        } else if (event instanceof SslHandshakeCompletionEvent https) {
            // This is the HTTPS handshake with the proxy. It must not be mistaken for the link's own TLS handshake.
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
        if (pendingWrites == null) {
            context.write(frame, promise);
        } else {
            pendingWrites.add(frame, promise);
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
        if (pendingWrites != null) {
            pendingWrites.removeAndFailAll(new ClosedChannelException());
        }
    }
}

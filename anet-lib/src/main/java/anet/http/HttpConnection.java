package anet.http;

import anet.base.AnetException;
import anet.io.Sockets;
import anet.module.ClientConnection;
import anet.module.Timer;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The Netty handler of one HTTP connection, which serves one request at a time and enforces the timeouts. If the client
 * pipelines a request, the connection closes after the current response.
 */
final class HttpConnection extends ChannelInboundHandlerAdapter {
    /**
     * How long to wait before closing while the client is still sending. Closing at once would reset the connection,
     * and the response would be lost.
     */
    private static final long LINGER_MILLIS = 2000;

    final ClientConnection.Context context;
    final GatewayPolicy policy;
    final Channel channel;
    private final boolean overLimit;
    private @Nullable Exchange exchange;
    private Timer deadline = () -> {};
    private boolean last;

    /** @param overLimit whether the connection exceeds the limit of clients, and is accepted only to be told so */
    HttpConnection(ClientConnection.Context context, GatewayPolicy policy, Channel channel, boolean overLimit) {
        this.context = context;
        this.policy = policy;
        this.channel = channel;
        this.overLimit = overLimit;
        if (channel.remoteAddress() instanceof InetSocketAddress) {
            channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
        }
        channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(128 << 10, 256 << 10));
        channel.pipeline()
                .addLast(
                        new IdleStateHandler(true, 0, 0, policy.idle().toMillis(), TimeUnit.MILLISECONDS),
                        new HttpServerCodec(16 << 10, 16 << 10, 64 << 10),
                        this);
        closeAfter(policy.idle());
    }

    private void closeAfter(Duration time) {
        deadline.cancel();
        deadline = context.schedule(time, channel::close);
    }

    boolean isIdle() {
        return exchange == null;
    }

    @Override
    public void channelRead(ChannelHandlerContext handler, Object message) {
        try {
            if (message instanceof HttpRequest request && exchange == null && !last) {
                deadline.cancel();
                Exchange started = new Exchange(this, request);
                exchange = started;
                started.attempt(() -> begin(started, request));
            } else if (message instanceof HttpRequest) {
                last = true;
            } else if (exchange != null && message instanceof HttpContent content && !last) {
                exchange.content(content);
            } else if (exchange != null && message instanceof WebSocketFrame frame) {
                exchange.frames.accept(frame);
            }
        } finally {
            ReferenceCountUtil.release(message);
        }
    }

    private void begin(Exchange started, HttpRequest request) throws IOException {
        Throwable decodeError = request.decoderResult().cause();
        if (decodeError != null) {
            throw new HttpError(
                    decodeError instanceof TooLongFrameException
                            ? HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE
                            : HttpResponseStatus.BAD_REQUEST,
                    "the request's head cannot be read: " + AnetException.describe(decodeError),
                    "");
        } else if (overLimit) {
            throw new HttpError(
                    HttpResponseStatus.SERVICE_UNAVAILABLE,
                    "the gateway has its limit of connections",
                    "see --max-clients of the http module");
        }
        policy.authenticate(request.headers().get(HttpHeaderNames.AUTHORIZATION));
        Routes.serve(started);
    }

    boolean mayReuse() {
        return !last && !overLimit;
    }

    /** @param sent completes when the whole answer has left */
    void finished(ChannelFuture sent, boolean reuse, boolean stillSending) {
        exchange = null;
        last = !reuse;
        channel.config().setAutoRead(true);
        sent.addListener(done -> {
            if (exchange == null) {
                closeAfter(reuse ? policy.idle() : Duration.ofMillis(stillSending ? LINGER_MILLIS : 0));
            }
        });
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext handler, Object event) {
        if (event instanceof IdleStateEvent
                && (exchange == null || !channel.isWritable() || !exchange.waitsForNode())) {
            channel.close();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext handler) {
        context.afterBatch(() -> {
            if (exchange != null && channel.isWritable()) {
                exchange.drained();
            }
        });
    }

    @Override
    public void channelInactive(ChannelHandlerContext handler) {
        deadline.cancel();
        if (exchange != null) {
            exchange.release();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext handler, Throwable cause) {
        context.log().debug("dropped a client: {}", Sockets.explain(cause));
        channel.close();
    }
}

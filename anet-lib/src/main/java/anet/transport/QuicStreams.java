package anet.transport;

import anet.base.AnetException;
import anet.base.Failure;
import anet.crypto.SigningKey;
import anet.io.Sockets;
import anet.link.MemberCertificate;
import anet.module.ConnectionProtocol;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ConnectTimeoutException;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicClientCodecBuilder;
import io.netty.handler.codec.quic.QuicCodecBuilder;
import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContext;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamType;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import io.netty.util.concurrent.Promise;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Dials and accepts QUIC connections for {@link QuicProtocol}. Each link is one connection with one stream. QUIC's own
 * TLS authenticates nobody here, and has a throwaway key: the cluster's TLS runs inside the stream, as on every other
 * protocol.
 */
final class QuicStreams {
    private static final String ALPN = "anet";
    private static final int WINDOW_BYTES = 4 << 20;
    private static final int DEADLINE_MILLIS = 10_000;
    /** How long a connection outlives its stream, so that the stream's last bytes can be sent and retransmitted. */
    private static final int LINGER_MILLIS = 500;

    private static final int MAX_WITHOUT_STREAM = 256;

    private QuicStreams() {}

    private static <B extends QuicCodecBuilder<B>> B tuned(B builder, QuicSslContext tls) {
        return builder.sslContext(tls)
                .maxIdleTimeout(10, TimeUnit.MINUTES)
                .initialMaxData(WINDOW_BYTES)
                .initialMaxStreamDataBidirectionalLocal(WINDOW_BYTES)
                .initialMaxStreamDataBidirectionalRemote(WINDOW_BYTES);
    }

    static void dial(EventLoop loop, InetSocketAddress address, ChannelHandler handler, Promise<Void> outcome) {
        Channel socket;
        try {
            QuicSslContext tls = QuicSslContextBuilder.forClient()
                    .trustManager(InsecureTrustManagerFactory.INSTANCE)
                    .endpointIdentificationAlgorithm(null)
                    .applicationProtocols(ALPN)
                    .build();
            // Bind to loopback when the peer is on loopback, so that no other machine can reach the port.
            InetSocketAddress local =
                    new InetSocketAddress(address.getAddress().isLoopbackAddress() ? address.getAddress() : null, 0);
            socket = Sockets.bindUdp(
                    loop, local, tuned(new QuicClientCodecBuilder(), tls).build());
        } catch (IOException | RuntimeException e) {
            outcome.tryFailure(e);
            return;
        }
        outcome.addListener(done -> {
            if (!done.isSuccess()) {
                socket.close();
            }
        });
        QuicChannel.newBootstrap(socket)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, DEADLINE_MILLIS)
                .handler(new CloseOnError())
                .remoteAddress(address)
                .connect()
                .addListener(connected -> {
                    if (!(connected.getNow() instanceof QuicChannel connection)) {
                        outcome.tryFailure(
                                connected.cause() instanceof ConnectTimeoutException
                                        ? Failure.FAILED.because("no answer over UDP")
                                        : connected.cause());
                        return;
                    }
                    connection.closeFuture().addListener(closed -> loop.execute(socket::close));
                    connection
                            .createStream(QuicStreamType.BIDIRECTIONAL, stream(handler, unused -> {}))
                            .addListener(opened -> {
                                if (opened.isSuccess()) {
                                    outcome.trySuccess(null);
                                } else {
                                    outcome.tryFailure(opened.cause());
                                }
                            });
                });
    }

    static Channel listen(EventLoop loop, InetSocketAddress address, ChannelHandler handler) throws IOException {
        MemberCertificate throwaway;
        try {
            throwaway = MemberCertificate.issue(List.of(SigningKey.generate(new SecureRandom())));
        } catch (GeneralSecurityException e) {
            throw AnetException.of(e);
        }
        QuicSslContext tls = QuicSslContextBuilder.forServer(
                        throwaway.key(), null, throwaway.certificates().get(0))
                .applicationProtocols(ALPN)
                .build();
        Set<Channel> withoutStream = new LinkedHashSet<>();
        return Sockets.bindUdp(
                loop,
                address,
                tuned(new QuicServerCodecBuilder(), tls)
                        .initialMaxStreamsBidirectional(1)
                        .handler(new ChannelInitializer<>() {
                            @Override
                            protected void initChannel(Channel connection) {
                                connection.pipeline().addLast(new CloseOnError());
                                withoutStream.add(connection);
                                Channel oldest = withoutStream.iterator().next();
                                if (withoutStream.size() > MAX_WITHOUT_STREAM && withoutStream.remove(oldest)) {
                                    loop.execute(oldest::close);
                                }
                                loop.schedule(
                                        () -> withoutStream.remove(connection) ? connection.close() : null,
                                        DEADLINE_MILLIS,
                                        TimeUnit.MILLISECONDS);
                            }
                        })
                        .streamHandler(stream(handler, withoutStream::remove))
                        .build());
    }

    private static ChannelHandler stream(ChannelHandler handler, Consumer<Channel> onStream) {
        return new ChannelInitializer<QuicStreamChannel>() {
            @Override
            protected void initChannel(QuicStreamChannel stream) {
                QuicChannel connection = stream.parent();
                onStream.accept(connection);
                stream.attr(ConnectionProtocol.REMOTE).set(connection.remoteSocketAddress());
                stream.closeFuture()
                        .addListener(closed -> stream.eventLoop()
                                .schedule(() -> connection.close(), LINGER_MILLIS, TimeUnit.MILLISECONDS));
                stream.pipeline().addLast(handler);
            }
        };
    }

    /**
     * Closes a connection on an error, without logging. A link's errors show as the end of its stream, and strangers'
     * errors are not worth a stack trace.
     */
    private static final class CloseOnError extends ChannelInboundHandlerAdapter {
        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
        }
    }
}

package anet.transport;

import anet.io.Sockets;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.quic.Quic;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;

/** The {@code quic} connection protocol, which carries a link over QUIC on UDP. An address is {@code HOST:PORT}. */
public final class QuicProtocol extends InternetProtocol {
    @Override
    public String name() {
        return "quic";
    }

    @Override
    public String summary() {
        return "Links over QUIC, which is reliable and ordered on UDP; peerID is HOST:PORT.";
    }

    @Override
    public Optional<String> unavailable() {
        return Quic.isAvailable()
                ? Optional.empty()
                : Optional.of("its native library does not load: " + Sockets.explain(Quic.unavailabilityCause()));
    }

    @Override
    public Future<?> dial(EventLoop loop, String address, ChannelHandler handler) {
        Promise<Void> outcome = loop.newPromise();
        context.offload(
                () -> resolve(address),
                resolved -> QuicStreams.dial(loop, resolved, handler, outcome),
                outcome::tryFailure);
        return outcome;
    }

    @Override
    Channel bind(EventLoop loop, InetSocketAddress address, ChannelHandler handler) throws IOException {
        return QuicStreams.listen(loop, address, handler);
    }
}

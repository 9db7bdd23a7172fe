package anet.transport;

import anet.base.AnetException;
import anet.base.Failure;
import anet.module.ConnectionProtocol;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoop;
import io.netty.channel.local.LocalAddress;
import io.netty.util.concurrent.Future;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import picocli.CommandLine.Option;

/**
 * The {@code local} connection protocol, which links nodes in one JVM through pipes. An address is a name that the
 * listening node chooses.
 */
public final class LocalProtocol implements ConnectionProtocol {
    private record Listener(EventLoop loop, ChannelHandler handler) {}

    private record PipeEnds(InputStream input, OutputStream output) implements StreamChannel.Ends {
        PipeEnds(Pipe from, Pipe to) {
            this(Channels.newInputStream(from.source()), Channels.newOutputStream(to.sink()));
        }

        @Override
        public String reason() {
            return "";
        }

        @Override
        public void release() {
            try (input) {
                output.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private static final Map<String, Listener> LISTENERS = new ConcurrentHashMap<>();

    @Option(names = "--listen", description = "Accept links under the name in peerID instead of dialling it.")
    private boolean listen;

    @Override
    public String name() {
        return "local";
    }

    @Override
    public String summary() {
        return "Links between nodes in one JVM; peerID is a name.";
    }

    @Override
    public boolean listens() {
        return listen;
    }

    @Override
    public void checkAddress(String address) throws AnetException {
        if (!address.matches("[\\w.-]{1,100}")) {
            throw Failure.INVALID.because(
                    "'" + address + "' is not a name of up to 100 letters, digits, '_', '.' and '-'");
        }
    }

    @Override
    public Future<?> dial(EventLoop loop, String address, ChannelHandler handler) {
        Listener listener = LISTENERS.get(address);
        try {
            if (listener == null) {
                throw Failure.FAILED.because("no node of this JVM listens under that name");
            }
            Pipe there = Pipe.open();
            Pipe back = Pipe.open();
            StreamChannel.start(listener.loop, new PipeEnds(there, back), new LocalAddress(address), listener.handler);
            return StreamChannel.start(loop, new PipeEnds(back, there), new LocalAddress(address), handler);
        } catch (IOException e) {
            return loop.newFailedFuture(e);
        }
    }

    @Override
    public Closeable listen(EventLoop loop, String address, ChannelHandler handler) throws IOException {
        if (LISTENERS.putIfAbsent(address, new Listener(loop, handler)) != null) {
            throw Failure.FAILED.because("cannot listen on local://" + address + ": another node of this JVM does");
        }
        return () -> LISTENERS.remove(address);
    }

    @Override
    public List<String> advertised(String address) {
        return List.of(address);
    }
}

package anet.module;

import anet.base.AnetException;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoop;
import io.netty.util.AttributeKey;
import io.netty.util.concurrent.Future;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A transport module, such as TCP, which moves bytes in order between two nodes as a Netty channel. The wrapper puts
 * TLS and the packets on top.
 */
public interface ConnectionProtocol extends AnetModule {
    /**
     * The channel attribute that holds the peer's address, where the channel's own remote address is not the peer's.
     */
    AttributeKey<SocketAddress> REMOTE = AttributeKey.valueOf("anet.remote");

    default void start(ModuleContext context) throws IOException {}

    /** Whether the element's {@code peerID} is an address to listen on, rather than one to dial. */
    boolean listens();

    /**
     * Whether an address is a program to run. Only the node's owner may then give an address: never a peer, an invite
     * or a gateway.
     */
    default boolean runsPrograms() {
        return false;
    }

    /** Marks an instance that dials what peers have told. It should refuse addresses that only look like another machine's. */
    default void forDiscovered() {}

    /** Sets the SOCKS5 proxy for dials that name none, and returns whether this protocol can use one. Null dials directly. */
    default boolean fallBackOn(@Nullable String proxy) {
        return false;
    }

    /** Throws unless the text is an address of this protocol. It must not touch the network. */
    void checkAddress(String address) throws AnetException;

    /** Starts a channel with {@code handler} in its pipeline, without blocking the event loop. */
    Future<?> dial(EventLoop loop, String address, ChannelHandler handler);

    /** Listens, and adds {@code handler} to each accepted channel. Closing the result stops listening. */
    Closeable listen(EventLoop loop, String address, ChannelHandler handler) throws IOException;

    /** What others should dial to reach the listener on that address. */
    List<String> advertised(String address) throws IOException;
}

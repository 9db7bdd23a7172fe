package anet.module;

import anet.base.AnetException;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.util.List;

/** Moves bytes in order between two nodes, as a Netty channel. The wrapper puts TLS and the packets on top. */
public interface ConnectionProtocol extends AnetModule {
    default void start(ModuleContext context) throws IOException {}

    /** Whether the element's {@code peerID} is an address to listen on, rather than one to dial. */
    boolean listens();

    /** Throws unless the text is an address of this protocol. It must not touch the network. */
    void checkAddress(String address) throws AnetException;

    /** Starts a channel with {@code handler} in its pipeline, without blocking the loop. */
    ChannelFuture dial(EventLoop loop, String address, ChannelHandler handler);

    /** Listens, and adds {@code handler} to each accepted channel. Closing the returned channel stops that. */
    Channel listen(EventLoop loop, String address, ChannelHandler handler) throws IOException;

    /** What others should dial to reach the listener on that address. */
    List<String> advertised(String address) throws IOException;
}

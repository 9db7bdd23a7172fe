package anet.module;

import anet.packet.Aep;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelPipeline;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A module that frames packets ({@link Aep}) on a link's byte stream, and parses them at the other end. Each end names
 * the packet protocol that it sends with, and the other end reads with an instance of that module that has no args.
 */
public interface PacketProtocol extends AnetModule {
    default void start(ModuleContext context) throws IOException {}

    /**
     * Writes the next piece of a packet, and returns the offset after it. Pieces of other lanes may come in between;
     * what is written beyond the packet's own bytes is counted as overhead.
     */
    int write(Connection.Lane lane, Aep packet, int offset, ByteBuf out);

    /**
     * May add handlers that put the whole link, its TLS included, inside another protocol.
     *
     * @param dialled the address, or null on an accepted channel
     */
    default void wrap(ChannelPipeline pipeline, @Nullable String dialled) {}

    /** Returns a new decoder. Each link has its own. */
    Decoder newDecoder();

    /** Parses one link's incoming bytes into packets. */
    @FunctionalInterface
    interface Decoder {
        /** Consumes bytes until it has a packet, or returns null to wait for more. */
        @Nullable
        Aep read(ByteBuf in);
    }
}

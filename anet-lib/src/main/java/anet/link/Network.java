package anet.link;

import anet.crypto.ClusterSecret;
import anet.module.ConnectionProtocol;
import anet.module.PacketProtocol;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Dials and accepts the secured packet streams ({@link Wire}s) of one cluster: over sockets on a real node, and over
 * virtual links in a simulation.
 */
public interface Network {
    Wire dial(Protocols protocols, String address, Wire.Events events);

    /**
     * Listens until the result is closed.
     *
     * @param acceptor gets each wire whose peer has proved to be a member, and returns its listener
     */
    Closeable listen(Protocols protocols, String address, Function<Wire, Wire.Events> acceptor) throws IOException;

    /** Secures later links with these secrets, given in order of preference. Existing links stay up. */
    void rekey(List<ClusterSecret> secrets) throws IOException;

    /** The modules of one Connection element. Without a packet protocol, AEPs follow each other whole. */
    record Protocols(ConnectionProtocol transport, @Nullable PacketProtocol framing, LinkTransforms transforms) {}
}

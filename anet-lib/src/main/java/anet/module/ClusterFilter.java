package anet.module;

import anet.base.AnetException;
import anet.packet.Aip;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A module that passes or drops each packet that enters or leaves one cluster, except packets on the services that are
 * reserved for the protocol. If the filter throws, nothing passes.
 */
public interface ClusterFilter extends AnetModule {
    enum Verdict {
        PASS,
        DROP,
        /** Drop the packet, end the link that it came from, and keep that peer out for a while. */
        DISCONNECT
    }

    default void start(Context context) throws IOException {}

    /** The rules that peers must follow. A peer that cannot follow them declines the link. */
    List<SecurityRequirement> requirements();

    /** Whether this filter already makes its node comply with a peer's requirement. */
    default boolean follows(SecurityRequirement requirement) {
        return requirements().contains(requirement);
    }

    /**
     * Returns the limits with which this node complies with a peer's requirements of one kind, or empty if this module
     * does not know the kind. The wrapper calls this on an instance that has no args and is never started, so it works
     * on a node that has not configured the filter.
     *
     * @param definitions as the peer wrote them
     * @throws AnetException to decline the peer
     */
    default Optional<Promise> promise(String kind, List<String> definitions) throws AnetException {
        return Optional.empty();
    }

    /**
     * The packets and the rate to which this node limits what it sends to a peer.
     *
     * @param bytesPerSecond {@link Long#MAX_VALUE} for no limit
     */
    record Promise(Predicate<Aip> allows, long bytesPerSecond) {}

    Verdict incoming(Connection from, Aip packet);

    /**
     * Judges a packet that is about to be sent.
     *
     * @param to null when the question is whether a client may send the packet at all
     */
    Verdict outgoing(@Nullable Connection to, Aip packet);

    /** Names the rule that refused a client's packet, in a few words. */
    default String explain(Aip refused) {
        return "";
    }

    /** The rate to which each link's output is slowed. */
    default long bytesPerSecond() {
        return Long.MAX_VALUE;
    }

    /** For how long a peer is refused after {@link Verdict#DISCONNECT}. */
    default Duration keepOut() {
        return Duration.ofMinutes(10);
    }

    /**
     * Chooses the packets to drop from a backlog that has grown too long (forced filtering). Returns their indexes, for
     * {@code bytes} in all, or empty to have them chosen at random.
     */
    default Optional<BitSet> shed(List<Aip> backlog, long bytes) {
        return Optional.empty();
    }

    interface Context extends ModuleContext {
        /** The bandwidth manager's figures for a connection. */
        Traffic traffic(Connection connection);
    }
}

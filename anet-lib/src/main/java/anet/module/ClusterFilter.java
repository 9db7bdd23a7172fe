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

/** Judges a cluster's packets, but for those on the protocol's own services. If it throws, nothing passes. */
public interface ClusterFilter extends AnetModule {
    enum Verdict {
        PASS,
        DROP,
        /** Drop the packet, end the link that it came from, and keep that peer out for a while. */
        DISCONNECT
    }

    default void start(Context context) throws IOException {}

    /** What peers must keep to; a peer that cannot declines the link. */
    List<SecurityRequirement> requirements();

    /** Whether this filter keeps its node to a peer's requirement. */
    default boolean follows(SecurityRequirement requirement) {
        return requirements().contains(requirement);
    }

    /**
     * How to keep to a peer's requirements of one kind, if this module knows the kind. It is asked of an instance without
     * args that is never started, so it works on a node that has not configured the filter.
     *
     * @param definitions as the peer wrote them
     * @throws AnetException to decline the peer
     */
    default Optional<Promise> promise(String kind, List<String> definitions) throws AnetException {
        return Optional.empty();
    }

    /** @param bytesPerSecond {@link Long#MAX_VALUE} for no limit */
    record Promise(Predicate<Aip> allows, long bytesPerSecond) {}

    Verdict incoming(Connection from, Aip packet);

    /** @param to null when the question is whether a client may send the packet at all */
    Verdict outgoing(@Nullable Connection to, Aip packet);

    /** For a client whose packet was refused: the rule, in a few words. */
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

    /** Forced filtering: the indexes of the packets to drop, {@code bytes} in all. Empty leaves it to chance. */
    default Optional<BitSet> shed(List<Aip> backlog, long bytes) {
        return Optional.empty();
    }

    interface Context extends ModuleContext {
        /** The bandwidth manager's figures for a connection. */
        Traffic traffic(Connection connection);
    }
}

package anet.module;

import anet.packet.Aip;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Judges a cluster's packets, but for those on the protocol's own services. If it throws, nothing passes. */
public interface ClusterFilter extends AnetModule {
    enum Verdict {
        PASS,
        DROP,
        /** Drop the packet, and end the link that it came from. */
        DISCONNECT
    }

    default void start(Context context) throws IOException {}

    /** What peers must keep to; a peer that cannot declines the link. */
    List<SecurityRequirement> requirements();

    /** Whether this filter keeps its node to a peer's requirement. */
    default boolean follows(SecurityRequirement requirement) {
        return requirements().contains(requirement);
    }

    Verdict incoming(Connection from, Aip packet);

    /** @param to null when the question is whether a client may send the packet at all */
    Verdict outgoing(@Nullable Connection to, Aip packet);

    /** Forced filtering: the indexes of the packets to drop, {@code bytes} in all. Empty leaves it to chance. */
    default Optional<BitSet> shed(List<Aip> backlog, long bytes) {
        return Optional.empty();
    }

    interface Context extends ModuleContext {
        /** The bandwidth manager's figures for a connection. */
        Traffic traffic(Connection connection);
    }
}

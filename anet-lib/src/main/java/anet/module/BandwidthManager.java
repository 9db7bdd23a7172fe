package anet.module;

import anet.packet.Aep;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A module that counts a node's traffic, overhead and dropped packets, and can delay sending to keep to a rate limit. A
 * node has exactly one instance.
 */
public interface BandwidthManager extends AnetModule {
    default void start(ModuleContext context) throws IOException {}

    void received(Connection from, Aep packet);

    void sent(Connection to, Aep packet);

    /** For how long the connection must hold its next packet back, to keep to a limit. */
    default long waitNanos(Connection to) {
        return 0;
    }

    void dropped(String reason, long count);

    /**
     * Reports the connection on which a packet was dropped; null means a client of this node. The drop is also counted
     * under its reason, by {@link #dropped}.
     */
    default void droppedOn(@Nullable Connection connection, Aep packet) {}

    /** The connection is gone, and its wire counts are final. */
    void closed(Connection connection);

    Traffic traffic(Connection connection);
}

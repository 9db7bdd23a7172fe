package anet.module;

import anet.packet.Aep;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The one instance that gathers traffic and overhead figures. */
public interface BandwidthManager extends AnetModule {
    default void start(ModuleContext context) throws IOException {}

    void received(Connection from, Aep packet);

    void sent(Connection to, Aep packet);

    /** For how long the connection must hold its next packet back, to keep to a limit. */
    default long waitNanos(Connection to) {
        return 0;
    }

    void dropped(String reason, long count);

    /** Says of a drop, which is also counted under its reason, where it was; null is a client of this node. */
    default void droppedOn(@Nullable Connection connection, Aep packet) {}

    /** The connection is gone, and its wire counts are final. */
    void closed(Connection connection);

    Traffic traffic(Connection connection);
}

package anet.module;

import anet.packet.Aep;
import java.io.IOException;

/** The one instance that gathers traffic and overhead figures. */
public interface BandwidthManager extends AnetModule {
    default void start(ModuleContext context) throws IOException {}

    void received(Connection from, Aep packet);

    void sent(Connection to, Aep packet);

    void dropped(String reason, long count);

    /** The connection is gone, and its wire counts are final. */
    void closed(Connection connection);

    Traffic traffic(Connection connection);
}

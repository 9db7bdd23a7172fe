package anet.node;

import static java.util.Objects.requireNonNull;

import anet.config.ModuleConfig;
import anet.module.ClusterFilter;
import anet.module.Connection;
import anet.module.Traffic;
import anet.packet.Aep;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A running cluster filter. One that throws passes nothing. */
final class FilterHost extends Host<ClusterFilter> implements ClusterFilter.Context {
    FilterHost(Node node, ModuleConfig config) throws IOException {
        super(node, node.catalog.create(ClusterFilter.class, config));
        start(() -> module.start(this));
    }

    @Override
    public Traffic traffic(Connection connection) {
        return requireNonNull(node.meter()).module.traffic(connection);
    }

    ClusterFilter.Verdict incoming(Connection from, Aep packet) {
        return guard(() -> module.incoming(from, packet.toAip()), ClusterFilter.Verdict.DROP);
    }

    ClusterFilter.Verdict outgoing(@Nullable Connection to, Aep packet) {
        return guard(() -> module.outgoing(to, packet.toAip()), ClusterFilter.Verdict.DROP);
    }

    BitSet victims(List<Aep> backlog, long bytes) {
        return guard(
                () -> module.shed(backlog.stream().map(Aep::toAip).toList(), bytes)
                        .orElseGet(BitSet::new)
                        .get(0, backlog.size()),
                new BitSet());
    }
}

package anet.node.host;

import anet.config.ModuleConfig;
import anet.module.ClusterFilter;
import anet.module.Connection;
import anet.module.SecurityRequirement;
import anet.module.Traffic;
import anet.packet.Aep;
import anet.packet.NodeId;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs one cluster filter module, and remembers the peers that it has banned for a time. If the filter throws while
 * judging a packet, the packet is dropped.
 */
public final class FilterHost extends ModuleHost<ClusterFilter> implements ClusterFilter.Context {
    private static final int MAX_KEPT_OUT = 4096;

    public final List<SecurityRequirement> requirements;
    public final long bytesPerSecond;
    private final Metering metering;
    private final Map<NodeId, Long> keptOutUntilNanos = new LinkedHashMap<>();

    public FilterHost(HostServices services, Metering metering, ModuleConfig config) throws IOException {
        super(services, services.catalog().create(ClusterFilter.class, config));
        this.metering = metering;
        start(() -> module.start(this));
        requirements = guard(() -> List.copyOf(module.requirements()), List.of());
        bytesPerSecond = guard(module::bytesPerSecond, Long.MAX_VALUE);
        if (!SecurityRequirement.fit(requirements)) {
            stop();
            throw config.element().problem("its security requirements are too many or too long for a handshake", "");
        }
    }

    @Override
    public Traffic traffic(Connection connection) {
        return metering.traffic(connection);
    }

    public ClusterFilter.Verdict incoming(Connection from, Aep packet) {
        return guard(() -> module.incoming(from, packet.toAip()), ClusterFilter.Verdict.DROP);
    }

    public ClusterFilter.Verdict outgoing(@Nullable Connection to, Aep packet) {
        return guard(() -> module.outgoing(to, packet.toAip()), ClusterFilter.Verdict.DROP);
    }

    public BitSet victims(List<Aep> backlog, long bytes) {
        return guard(
                () -> module.shed(backlog.stream().map(Aep::toAip).toList(), bytes)
                        .orElseGet(BitSet::new)
                        .get(0, backlog.size()),
                new BitSet());
    }

    public void keepOut(NodeId peer) {
        if (keptOutUntilNanos.size() == MAX_KEPT_OUT) {
            keptOutUntilNanos.remove(keptOutUntilNanos.keySet().iterator().next());
        }
        keptOutUntilNanos.put(
                peer,
                steadyNanos()
                        + Math.min(1L << 60, TimeUnit.NANOSECONDS.convert(guard(module::keepOut, Duration.ZERO))));
    }

    public Duration keptOut(NodeId peer) {
        long now = steadyNanos();
        return Duration.ofNanos(Math.max(0, keptOutUntilNanos.getOrDefault(peer, now) - now));
    }

    public String explain(Aep refused) {
        return guard(() -> module.explain(refused.toAip()), "");
    }
}

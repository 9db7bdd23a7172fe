package anet.bandwidth;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.base.Json;
import anet.base.Parsers;
import anet.base.RateLimiter;
import anet.base.Units;
import anet.module.AnetModule;
import anet.module.BandwidthManager;
import anet.module.Connection;
import anet.module.ModuleContext;
import anet.module.Traffic;
import anet.packet.Aep;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code meter} bandwidth manager. It counts packets, bytes, overhead and drops by connection, cluster and service,
 * and limits the upload rate of the node and of each cluster.
 */
public final class Meter implements BandwidthManager {
    /** Further services count towards the totals only, so that a peer cannot inflate the status. */
    private static final int MAX_SERVICES = 1024;

    private static final class Link {
        final TrafficCounts counts = new TrafficCounts();
        /** How many of this connection's bytes have been charged to the upload limits. */
        long charged;
    }

    @Option(
            names = "--upload",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description =
                    "The most bytes a second that the node sends on all its links (no limit). Everything slows to it, and nothing is lost.")
    private long upload = Long.MAX_VALUE;

    @Option(
            names = "--cluster-upload",
            paramLabel = "NAME=SIZE",
            description = "The same for one cluster; may be repeated.")
    private Map<String, String> clusterUploads = new LinkedHashMap<>();

    private final Map<String, Long> clusterRates = new HashMap<>();
    private final Map<Connection, Link> links = new LinkedHashMap<>();
    private final Map<String, TrafficCounts> closedByCluster = new HashMap<>();
    private final Map<Integer, TrafficCounts> byService = new HashMap<>();
    private final Map<String, Long> drops = new TreeMap<>();
    private final Map<String, RateLimiter> clusterLimiters = new HashMap<>();
    private @Nullable RateLimiter nodeLimiter;
    private ModuleContext context;

    @Override
    public String name() {
        return "meter";
    }

    @Override
    public String summary() {
        return "Counts traffic, overhead and drops for the status and for filters, and limits the upload.";
    }

    @Override
    public void checkArgs() throws AnetException {
        RateLimiter.checkRate("--upload", upload);
        for (Map.Entry<String, String> limit : clusterUploads.entrySet()) {
            try {
                long rate = Units.size(limit.getValue());
                RateLimiter.checkRate("--cluster-upload", rate);
                clusterRates.put(limit.getKey(), rate);
            } catch (IllegalArgumentException e) {
                throw Failure.INVALID.because("--cluster-upload " + limit.getKey() + ": " + e.getMessage());
            }
        }
    }

    @Override
    public List<String> namedClusters() {
        return List.copyOf(clusterUploads.keySet());
    }

    @Initializer
    @Override
    public void start(ModuleContext given) {
        context = given;
        adopt(this);
    }

    @Override
    public boolean adopt(AnetModule changed) {
        Meter limits = (Meter) changed;
        long now = context.steadyNanos();
        nodeLimiter = limits.upload == Long.MAX_VALUE ? null : new RateLimiter(limits.upload, now);
        clusterLimiters.clear();
        limits.clusterRates.forEach((cluster, rate) -> clusterLimiters.put(cluster, new RateLimiter(rate, now)));
        return true;
    }

    @Override
    public void received(Connection from, Aep packet) {
        link(from).counts.add(true, packet.size());
        service(packet).add(true, packet.size());
    }

    @Override
    public void sent(Connection to, Aep packet) {
        Link link = link(to);
        link.counts.add(false, packet.size());
        service(packet).add(false, packet.size());
        // The wire counts bytes only when it writes them, so the overhead of earlier packets is charged here.
        long owed = Math.max(link.charged + packet.size(), to.bytesOut()) - link.charged;
        link.charged += owed;
        spend(nodeLimiter, owed);
        spend(clusterLimiters.get(to.cluster()), owed);
    }

    private void spend(@Nullable RateLimiter limiter, long bytes) {
        if (limiter != null) {
            limiter.spend(bytes, context.steadyNanos());
        }
    }

    @Override
    public long waitNanos(Connection to) {
        return Math.max(waitNanos(nodeLimiter), waitNanos(clusterLimiters.get(to.cluster())));
    }

    private long waitNanos(@Nullable RateLimiter limiter) {
        return limiter == null ? 0 : limiter.waitNanos(context.steadyNanos());
    }

    private Link link(Connection connection) {
        return links.computeIfAbsent(connection, unused -> new Link());
    }

    private TrafficCounts service(Aep packet) {
        return byService.size() < MAX_SERVICES
                ? byService.computeIfAbsent(packet.service(), unused -> new TrafficCounts())
                : Objects.requireNonNullElseGet(byService.get(packet.service()), TrafficCounts::new);
    }

    @Override
    public void dropped(String reason, long count) {
        drops.merge(reason, count, Long::sum);
    }

    @Override
    public void droppedOn(@Nullable Connection connection, Aep packet) {
        service(packet).dropped++;
        if (connection != null) {
            link(connection).counts.dropped++;
        }
    }

    @Override
    public void closed(Connection connection) {
        closedByCluster
                .computeIfAbsent(connection.cluster(), unused -> new TrafficCounts())
                .add(link(connection).counts.updateOverhead(connection));
        links.remove(connection);
    }

    @Override
    public Traffic traffic(Connection connection) {
        TrafficCounts counts = links.getOrDefault(connection, new Link()).counts;
        return new Traffic(counts.packetsIn, counts.bytesIn, counts.packetsOut, counts.bytesOut);
    }

    @Override
    public Json status() {
        Map<String, TrafficCounts> byCluster = new TreeMap<>();
        closedByCluster.forEach((cluster, counts) -> byCluster.put(cluster, new TrafficCounts().add(counts)));
        List<Json> connections = new ArrayList<>();
        links.forEach((connection, link) -> {
            byCluster
                    .computeIfAbsent(connection.cluster(), unused -> new TrafficCounts())
                    .add(link.counts.updateOverhead(connection));
            connections.add(link.counts.toJson(new Json().put("id", connection.id())));
        });
        TrafficCounts total = new TrafficCounts();
        List<Json> clusters = new ArrayList<>();
        byCluster.forEach((cluster, counts) -> {
            total.add(counts);
            clusters.add(counts.toJson(new Json().put("cluster", cluster)));
        });
        List<Json> services = new ArrayList<>();
        new TreeMap<>(byService)
                .forEach((service, counts) ->
                        services.add(counts.apportionOverhead(total).toJson(new Json().put("service", service))));
        Json reasons = new Json();
        drops.forEach(reasons::put);
        return total.toJson(new Json())
                .put("connections", connections)
                .put("clusters", clusters)
                .put("services", services)
                .put("drops", reasons);
    }
}

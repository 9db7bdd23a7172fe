package anet.group;

import anet.base.AnetException;
import anet.base.Initializer;
import anet.module.ClusterGroup;
import anet.packet.ServiceSet;
import anet.packet.Services;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/**
 * The {@code bridge} cluster group. Its clients reach all of its clusters, and packets are copied between those
 * clusters. Options restrict the copying to some services or directions.
 */
public final class Bridge implements ClusterGroup {
    @Option(names = "--services", paramLabel = "LIST", description = "Only these services cross, as in 1,7-9 (all).")
    private String serviceList = Services.FIRST + "-" + Services.LAST;

    @Option(
            names = "--from",
            paramLabel = "CLUSTER",
            description = "Packets cross only out of this cluster; may be repeated. Channels need both directions.")
    private List<String> sources = new ArrayList<>();

    @Option(
            names = "--to",
            paramLabel = "CLUSTER",
            description = "Packets cross only into this cluster; may be repeated.")
    private List<String> targets = new ArrayList<>();

    private ServiceSet services;

    @Override
    public String name() {
        return "bridge";
    }

    @Override
    public String summary() {
        return "Clients reach all of its clusters, and packets are copied between them.";
    }

    @Initializer
    @Override
    public void checkArgs() throws AnetException {
        services = ServiceSet.parse(serviceList);
    }

    @Override
    public List<String> namedClusters() {
        return Stream.concat(sources.stream(), targets.stream()).toList();
    }

    @Override
    public boolean reaches(String cluster, int service) {
        return true;
    }

    @Override
    public boolean crosses(String from, String to, int service) {
        return services.contains(service)
                && (sources.isEmpty() || sources.contains(from))
                && (targets.isEmpty() || targets.contains(to));
    }
}

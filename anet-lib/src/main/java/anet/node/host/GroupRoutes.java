package anet.node.host;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.config.GroupConfig;
import anet.module.ClusterGroup;
import anet.module.ModuleRequest;
import anet.packet.Services;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/**
 * Runs the cluster group modules and caches their routing decisions: which clusters a group's clients reach on a
 * service, and to which clusters a packet is copied.
 */
public final class GroupRoutes {
    /** The most answers cached for each group or cluster. There is a limit because a peer can name any service. */
    private static final int MAX_CACHED = 4096;

    private record Group(GroupConfig config, ModuleHost<ClusterGroup> host) {}

    private final HostServices services;
    private final Predicate<String> isCluster;
    private final InstanceSet<GroupConfig, Group> groups = new InstanceSet<>(group -> group.host.stop());
    private final Map<String, Map<Integer, List<String>>> reached = new HashMap<>();
    private final Map<String, Map<Integer, List<String>>> spread = new HashMap<>();
    private List<GroupConfig> configs = List.of();
    private List<String> names = List.of();

    public GroupRoutes(HostServices services, Predicate<String> isCluster) {
        this.services = services;
        this.isCluster = isCluster;
    }

    public void update(List<GroupConfig> configs) throws IOException {
        reached.clear();
        spread.clear();
        this.configs = configs;
        names = configs.stream().map(GroupConfig::name).toList();
        groups.update(configs, config -> {
            ModuleHost<ClusterGroup> host =
                    new ModuleHost<>(services, services.catalog().create(ClusterGroup.class, config.module()));
            host.start(() -> host.module.start(host, config.clusters()));
            return new Group(config, host);
        });
    }

    public void stop() {
        groups.retain(List.of());
    }

    public List<String> names() {
        return names;
    }

    /** Checks a group name that a client gave. An empty name means the first group. */
    public String resolve(String name) throws AnetException {
        if (!name.isEmpty() && !names.contains(name)) {
            throw Failure.NOT_FOUND.because("there is no cluster group '" + name + "'", Spelling.suggest(name, names));
        }
        return name.isEmpty() ? names.get(0) : name;
    }

    /** All the clusters of a group, whatever the service. */
    public List<String> clustersOf(String group) {
        return configs.stream()
                .filter(config -> config.name().equals(group))
                .flatMap(config -> config.clusters().stream())
                .toList();
    }

    public List<String> clustersOf(String group, int service) {
        return cached(reached, group, service, this::findReached);
    }

    /** The cluster itself, and every cluster to which the service's packets are copied from it, directly or not. */
    public List<String> spread(String cluster, int service) {
        return cached(spread, cluster, service, this::findSpread);
    }

    private static List<String> cached(
            Map<String, Map<Integer, List<String>>> answers,
            String name,
            int service,
            BiFunction<String, Integer, List<String>> finder) {
        Map<Integer, List<String>> known = answers.computeIfAbsent(name, unused -> new HashMap<>());
        List<String> answer = known.get(service);
        if (answer == null) {
            if (known.size() == MAX_CACHED) {
                known.clear();
            }
            answer = finder.apply(name, service);
            known.put(service, answer);
        }
        return answer;
    }

    private List<String> findReached(String name, int service) {
        List<String> clusters = new ArrayList<>();
        ModuleRequest.clusterOf(name).filter(isCluster).ifPresent(clusters::add);
        for (Group group : groups.all()) {
            for (String cluster : group.config.clusters()) {
                if (group.config.name().equals(name)
                        && group.host.guard(() -> group.host.module.reaches(cluster, service), false)) {
                    clusters.add(cluster);
                }
            }
        }
        return List.copyOf(clusters);
    }

    private List<String> findSpread(String origin, int service) {
        List<String> found = new ArrayList<>(List.of(origin));
        for (int index = 0; index < found.size() && service <= Services.LAST; index++) {
            String from = found.get(index);
            for (Group group : groups.all()) {
                for (String to : group.config.clusters()) {
                    if (group.config.clusters().contains(from)
                            && !found.contains(to)
                            && group.host.guard(() -> group.host.module.crosses(from, to, service), false)) {
                        found.add(to);
                    }
                }
            }
        }
        return List.copyOf(found);
    }
}

package anet.core.twdt.channel;

import anet.config.ExitRule;
import anet.module.CoreModule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs one {@link Exit} for each cluster, with the rules of the groups that the cluster is in. */
public final class Exits {
    private final ChannelEndpoints endpoints;
    private final Map<String, Exit> byCluster = new HashMap<>();

    public Exits(ChannelEndpoints endpoints) {
        this.endpoints = endpoints;
    }

    /**
     * Restarts the exits whose rules have changed.
     *
     * @param byGroup the empty name stands for the first group
     */
    public void configure(Map<String, List<ExitRule>> byGroup) {
        CoreModule.Context context = endpoints.context;
        Map<String, List<ExitRule>> wanted = new LinkedHashMap<>();
        byGroup.forEach((group, rules) -> context.clustersOf(
                        group.isEmpty() ? context.groups().get(0) : group)
                .forEach(cluster -> wanted.computeIfAbsent(cluster, unused -> new ArrayList<>())
                        .addAll(rules)));
        byCluster.entrySet().removeIf(running -> {
            boolean changed = !running.getValue().rules.equals(wanted.get(running.getKey()));
            if (changed) {
                running.getValue().stop();
            }
            return changed;
        });
        wanted.forEach((cluster, rules) ->
                byCluster.computeIfAbsent(cluster, unused -> new Exit(endpoints, cluster, rules).start()));
    }

    public List<String> subnetsIn(String cluster) {
        Exit exit = byCluster.get(cluster);
        return exit == null
                ? List.of()
                : exit.rules.stream().map(ExitRule::subnet).distinct().toList();
    }
}

package anet.config;

import anet.base.AnetException;
import anet.base.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A parsed ClusterGroup element of anet.xml: the group's name, its module and the names of its clusters. */
public record GroupConfig(String name, ModuleConfig module, List<String> clusters) {
    static GroupConfig of(Element group, Set<String> known) throws AnetException {
        List<String> clusters = new ArrayList<>();
        for (Element reference : group.all("ClusterRef")) {
            String name = NodeConfig.name(reference);
            if (!known.contains(name)) {
                throw ConfigError.unknownCluster(
                        reference, "there is no cluster named '" + name + "'", Spelling.suggest(name, known));
            }
            if (clusters.contains(name)) {
                throw reference.problem("cluster '" + name + "' is in this group already", "");
            }
            clusters.add(name);
        }
        return new GroupConfig(NodeConfig.name(group), ModuleConfig.of(group), List.copyOf(clusters));
    }
}

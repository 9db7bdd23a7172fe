package anet.config;

import anet.base.AnetException;
import anet.base.Spelling;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A node's whole configuration, parsed from anet.xml. Everything is checked here except the modules' names and args,
 * which can be checked only once the modules are loaded.
 *
 * @param name the name that the node tells its clusters; empty for none
 */
public record NodeConfig(
        ConfigFile file,
        String name,
        List<ModuleConfig> gateways,
        ModuleConfig bandwidth,
        List<GroupConfig> groups,
        List<ModuleConfig> coreModules,
        List<ClusterConfig> clusters) {

    public static final String NAME_RULE = "use up to 40 letters, digits, '_', '.' and '-'";

    public static final String NODE_NAME_RULE =
            NAME_RULE + ", but not just 8 or more hex digits, which look like an id";

    public static NodeConfig of(ConfigFile file) throws AnetException {
        Element root = file.root();
        Set<String> clusterNames = distinctNames(root.all("Cluster"));
        distinctNames(root.all("ClusterGroup"));
        List<ClusterConfig> clusters = new ArrayList<>();
        for (Element cluster : root.all("Cluster")) {
            clusters.add(ClusterConfig.of(cluster));
        }
        List<GroupConfig> groups = new ArrayList<>();
        for (Element group : root.all("ClusterGroup")) {
            groups.add(GroupConfig.of(group, clusterNames));
        }
        List<ModuleConfig> core =
                ModuleConfig.of(root.first("CoreModules").orElseThrow().all("CoreModule"));
        Set<String> coreNames = new HashSet<>();
        for (ModuleConfig module : core) {
            if (!coreNames.add(module.module())) {
                throw module.element().problem("module '" + module.module() + "' is listed twice", "");
            }
        }
        String name = root.attribute("name", "").strip();
        if (!name.isEmpty() && !isNodeName(name)) {
            throw root.problem("'" + name + "' is not a valid node name", NODE_NAME_RULE);
        }
        return new NodeConfig(
                file,
                name,
                ModuleConfig.of(root.all("ClientConnection")),
                ModuleConfig.of(root.first("BandwidthManager").orElseThrow()),
                groups,
                core,
                clusters);
    }

    /** The named cluster, or the first for the empty name. */
    public ClusterConfig cluster(String name) throws AnetException {
        for (ClusterConfig cluster : clusters) {
            if (name.isEmpty() || cluster.name().equals(name)) {
                return cluster;
            }
        }
        throw ConfigError.unknownCluster(
                "there is no cluster named '" + name + "'",
                Spelling.suggest(
                        name, clusters.stream().map(ClusterConfig::name).toList()));
    }

    /** Names become file names, so they are kept plain. */
    public static boolean isName(String name) {
        return name.matches("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_.-]{0,39}");
    }

    public static boolean isNodeName(String name) {
        return isName(name) && !Normalizer.normalize(name, Normalizer.Form.NFKC).matches("\\p{XDigit}{8,}");
    }

    static String name(Element element) throws AnetException {
        String name = element.attribute("name", "").strip();
        if (!isName(name)) {
            throw element.problem("'" + name + "' is not a valid name", NAME_RULE);
        }
        return name;
    }

    private static Set<String> distinctNames(List<Element> elements) throws AnetException {
        Set<String> names = new HashSet<>();
        for (Element element : elements) {
            if (!names.add(name(element))) {
                throw element.problem("the name '" + name(element) + "' is used twice", "");
            }
        }
        return names;
    }
}

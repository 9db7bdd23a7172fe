package anet.module;

import java.io.IOException;
import java.util.List;

/**
 * A module that routes for a group of clusters: it decides which clusters the group's clients reach, and which services
 * are copied between the clusters. Its answers must depend on its args alone, because the wrapper caches them.
 */
public interface ClusterGroup extends AnetModule {
    /**
     * Starts the instance.
     *
     * @param clusters the group's clusters, in the order of the configuration
     */
    default void start(ModuleContext context, List<String> clusters) throws IOException {}

    /** Whether the group's clients send to and hear from that cluster on that service. */
    boolean reaches(String cluster, int service);

    /** Whether the service's packets are copied from one of the group's clusters to another. */
    boolean crosses(String from, String to, int service);
}

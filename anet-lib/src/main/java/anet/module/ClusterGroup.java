package anet.module;

import java.io.IOException;
import java.util.List;

/** Decides where a group's packets go. Its answers may depend on its args alone: the wrapper remembers them. */
public interface ClusterGroup extends AnetModule {
    /** @param clusters the group's clusters, in the order of the configuration */
    default void start(ModuleContext context, List<String> clusters) throws IOException {}

    /** Whether the group's clients send to and hear from that cluster on that service. */
    boolean reaches(String cluster, int service);

    /** Whether the service's packets are copied from one of the group's clusters to another. */
    boolean crosses(String from, String to, int service);
}

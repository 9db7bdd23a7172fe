package anet.node.client;

import anet.command.Target;
import anet.packet.Services;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Tracks the services that one client has registered in each group, and whether it listens to them. Once a client has
 * registered all services of a group, registering or unregistering a single one there has no effect.
 */
public final class Registrations {
    /** For each group and service, whether the client listens. */
    private final Map<String, Map<Integer, Boolean>> groups = new HashMap<>();

    void register(String group, int service, boolean listen) {
        Map<Integer, Boolean> services = groups.computeIfAbsent(group, unused -> new HashMap<>());
        if (!services.containsKey(Target.ALL_SERVICES) || service == Target.ALL_SERVICES) {
            services.merge(service, listen, Boolean::logicalOr);
        }
    }

    void unregister(String group, int service) {
        Map<Integer, Boolean> services = groups.get(group);
        if (service == Target.ALL_SERVICES) {
            groups.remove(group);
        } else if (services != null && !services.containsKey(Target.ALL_SERVICES)) {
            services.remove(service);
        }
    }

    boolean has(String group, int service) {
        Map<Integer, Boolean> services = groups.getOrDefault(group, Map.of());
        return services.containsKey(service) || services.containsKey(Target.ALL_SERVICES);
    }

    boolean listens(String group, int service) {
        Map<Integer, Boolean> services = groups.getOrDefault(group, Map.of());
        return service >= Services.FIRST
                && service <= Services.LAST
                && (services.getOrDefault(service, false) || services.getOrDefault(Target.ALL_SERVICES, false));
    }

    /** The services registered in any group, including {@link Target#ALL_SERVICES} if that was registered. */
    public Stream<Integer> services() {
        return groups.values().stream().flatMap(services -> services.keySet().stream());
    }
}

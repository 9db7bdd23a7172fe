package anet.node.peer;

import anet.base.AnetException;
import anet.base.Failure;
import anet.module.ClusterFilter;
import anet.module.SecurityRequirement;
import anet.node.host.FilterHost;
import anet.node.host.HostServices;
import anet.node.host.ModuleHost;
import anet.packet.Aep;
import anet.packet.Services;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The restrictions that one peer's security requirements put on what this node sends to that peer: which packets are
 * allowed, and at what rate.
 */
final class PeerConstraints {
    static final PeerConstraints NONE = new PeerConstraints(List.of());

    private record Constraint(ModuleHost<ClusterFilter> host, ClusterFilter.Promise promise) {}

    private final List<Constraint> constraints;

    private PeerConstraints(List<Constraint> constraints) {
        this.constraints = constraints;
    }

    /**
     * Builds the constraints for a peer's requirements. Each requirement is enforced by the cluster's own filter, or
     * else by any installed filter module that knows its kind.
     */
    static PeerConstraints of(HostServices services, @Nullable FilterHost own, List<SecurityRequirement> requirements)
            throws AnetException {

        Map<String, List<String>> byKind = new LinkedHashMap<>();
        for (SecurityRequirement requirement : requirements) {
            if (own == null || !own.guard(() -> own.module.follows(requirement), false)) {
                byKind.computeIfAbsent(requirement.kind(), unused -> new ArrayList<>())
                        .add(requirement.definition());
            }
        }
        List<Constraint> constraints = new ArrayList<>();
        for (Map.Entry<String, List<String>> kind : byKind.entrySet()) {
            try {
                constraints.add(find(services, kind.getKey(), kind.getValue()));
            } catch (AnetException | RuntimeException | LinkageError e) {
                throw AnetException.of(e)
                        .about("cannot follow the security requirement " + kind.getKey() + " "
                                + kind.getValue().get(0));
            }
        }
        return new PeerConstraints(constraints);
    }

    private static Constraint find(HostServices services, String kind, List<String> definitions) throws AnetException {
        for (ClusterFilter filter : services.catalog().all(ClusterFilter.class)) {
            Optional<ClusterFilter.Promise> promise = filter.promise(kind, definitions);
            if (promise.isPresent()) {
                return new Constraint(new ModuleHost<>(services, filter), promise.get());
            }
        }
        throw Failure.REFUSED.because("it has no filter for that");
    }

    boolean isEmpty() {
        return constraints.isEmpty();
    }

    boolean allow(Aep packet) {
        for (Constraint constraint : constraints) {
            if (packet.service() <= Services.LAST
                    && !constraint.host.guard(() -> constraint.promise.allows().test(packet.toAip()), false)) {
                return false;
            }
        }
        return true;
    }

    long bytesPerSecond() {
        return constraints.stream()
                .mapToLong(constraint -> constraint.promise.bytesPerSecond())
                .min()
                .orElse(Long.MAX_VALUE);
    }
}

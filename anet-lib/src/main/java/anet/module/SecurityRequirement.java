package anet.module;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/**
 * A rule that a node asks its peers to follow in what they send to it. {@link ClusterFilter} modules define the kinds
 * of rule and what their definitions mean.
 */
public record SecurityRequirement(String kind, String definition) {
    public static final int MAX_COUNT = 32;
    public static final int MAX_KIND_BYTES = 32;
    public static final int MAX_DEFINITION_BYTES = 512;

    /** Whether the requirements are few and short enough for a handshake. */
    public static boolean fit(List<SecurityRequirement> requirements) {
        return requirements.size() <= MAX_COUNT
                && requirements.stream()
                        .allMatch(one -> one.kind.getBytes(UTF_8).length <= MAX_KIND_BYTES
                                && one.definition.getBytes(UTF_8).length <= MAX_DEFINITION_BYTES);
    }
}

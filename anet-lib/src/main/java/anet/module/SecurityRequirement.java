package anet.module;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/** One rule that a node asks its peers to keep. Filters give the kinds their meaning. */
public record SecurityRequirement(String kind, String definition) {
    public static final int MAX_COUNT = 32;
    public static final int MAX_KIND_BYTES = 32;
    public static final int MAX_DEFINITION_BYTES = 512;

    /** Whether they are few and short enough for a handshake. */
    public static boolean fit(List<SecurityRequirement> requirements) {
        return requirements.size() <= MAX_COUNT
                && requirements.stream()
                        .allMatch(one -> one.kind.getBytes(UTF_8).length <= MAX_KIND_BYTES
                                && one.definition.getBytes(UTF_8).length <= MAX_DEFINITION_BYTES);
    }
}

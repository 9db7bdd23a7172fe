package anet.module;

/** One rule that a node asks its peers to keep. Filters give the kinds their meaning. */
public record SecurityRequirement(String kind, String definition) {
    public static final int MAX_COUNT = 32;
    public static final int MAX_KIND_BYTES = 32;
    public static final int MAX_DEFINITION_BYTES = 512;
}

package anet.core.call;

/**
 * What the lock of a cluster says of one node.
 *
 * @param name empty if it has none
 * @param exclusion why it is no longer a member; empty if it is one
 */
public record Certification(String name, boolean admin, String exclusion) {
    public static final String EXPELLED = "it was expelled";

    public boolean isMember() {
        return exclusion.isEmpty();
    }
}

package anet.module;

/**
 * The reason why a link to a peer ended, or could not be established.
 *
 * @param refused true if the other end answered, and is not a member of the cluster
 */
public record LinkLoss(String reason, boolean refused) {
    public static LinkLoss of(String reason) {
        return new LinkLoss(reason, false);
    }
}

package anet.crypto;

/**
 * The part of an {@link Invite} that admits a node to a locked cluster.
 *
 * @param lock the lock's id
 * @param key the key that an administrator has allowed to admit nodes
 */
public record InviteTicket(String lock, SigningKey key) {}

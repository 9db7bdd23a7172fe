package anet.node.membership;

import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.link.Network;
import anet.module.Timer;
import anet.node.lock.LockEntry;
import anet.node.lock.LockLog;
import anet.packet.NodeId;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * The part of a node's environment that {@link Admission} needs: the node's id, the clock, randomness, a place to save
 * the membership, and the cluster's network.
 */
public interface MembershipPlatform {
    NodeId self();

    SigningKey nodeKey();

    long wallMillis();

    Timer schedule(Duration delay, Runnable task);

    RandomGenerator random();

    void remember(String cluster, Membership membership) throws IOException;

    LockLog lock(String cluster) throws IOException;

    void remember(String cluster, LockLog lock) throws IOException;

    /** The entry by which this node asks to join, if it was given a one-time invite. */
    Optional<LockEntry> joinRequest(String cluster) throws IOException;

    /** @param secrets the secrets that a link may be secured with, in order of preference */
    Network network(List<ClusterSecret> secrets) throws IOException;
}

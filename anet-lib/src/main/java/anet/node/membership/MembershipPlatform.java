package anet.node.membership;

import anet.crypto.ClusterSecret;
import anet.link.Network;
import anet.packet.NodeId;
import java.io.IOException;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * The part of a node's environment that {@link Admission} needs: the node's id, the clock, randomness, a place to save
 * the membership, and the cluster's network.
 */
public interface MembershipPlatform {
    NodeId self();

    long wallMillis();

    RandomGenerator random();

    void remember(String cluster, Membership membership) throws IOException;

    /** @param secrets the secrets that a link may be secured with, in order of preference */
    Network network(List<ClusterSecret> secrets) throws IOException;
}

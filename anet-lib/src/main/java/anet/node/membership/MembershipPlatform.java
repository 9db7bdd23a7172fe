package anet.node.membership;

import anet.crypto.ClusterSecret;
import anet.link.Network;
import anet.packet.NodeId;
import java.io.IOException;
import java.util.List;
import java.util.random.RandomGenerator;

/** The part of the platform that {@link Admission} needs. */
public interface MembershipPlatform {
    NodeId self();

    long wallMillis();

    RandomGenerator random();

    void remember(String cluster, Membership membership) throws IOException;

    /** @param secrets those that a link may be secured with, the best first */
    Network network(List<ClusterSecret> secrets) throws IOException;
}

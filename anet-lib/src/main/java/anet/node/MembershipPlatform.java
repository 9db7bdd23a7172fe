package anet.node;

import anet.base.AnetException;
import anet.base.Json;
import anet.config.Home;
import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.link.Network;
import anet.module.Storage;
import anet.module.Timer;
import anet.packet.NodeId;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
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

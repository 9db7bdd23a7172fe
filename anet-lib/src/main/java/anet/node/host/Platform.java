package anet.node.host;

import anet.base.AnetException;
import anet.base.Json;
import anet.config.Home;
import anet.crypto.SigningKey;
import anet.module.Storage;
import anet.module.Timer;
import anet.node.membership.Membership;
import anet.node.membership.MembershipPlatform;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/** All that a node gets from outside. The real one has sockets, disks and a clock; a simulation has none of them. */
public interface Platform extends MembershipPlatform {

    SigningKey nodeKey();

    Home home();

    long steadyNanos();

    Timer schedule(Duration delay, Runnable task);

    void afterBatch(Runnable task);

    <T> void offload(Callable<T> work, Consumer<T> then, Consumer<AnetException> failed);

    Storage openStorage(Storage.Layout layout) throws IOException;

    EventLoop eventLoop();

    /** A cluster that has no secret yet gets a new one. */
    Membership membership(String cluster) throws IOException;

    SigningKey signingKey(String name) throws IOException;

    /** A link has opened, so the cluster is more than this node. */
    void linked(String cluster);

    /** What the node runs on, for the status. */
    Json describe();
}

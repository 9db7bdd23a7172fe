package anet.node.host;

import anet.base.AnetException;
import anet.base.Json;
import anet.config.Home;
import anet.crypto.SigningKey;
import anet.module.Storage;
import anet.node.membership.Membership;
import anet.node.membership.MembershipPlatform;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/**
 * Everything that a node needs from its environment: clocks, timers, threads, storage, keys and the network. A real
 * node has sockets, disks and the system's clocks behind it; a simulation supplies virtual ones.
 */
public interface Platform extends MembershipPlatform {

    Home home();

    long steadyNanos();

    void afterBatch(Runnable task);

    <T> void offload(Callable<T> work, Consumer<T> then, Consumer<AnetException> failed);

    Storage openStorage(Storage.Layout layout) throws IOException;

    EventLoop eventLoop();

    /** Loads the cluster's saved membership. A cluster that has no secret yet gets a new one. */
    Membership membership(String cluster) throws IOException;

    /** Saves a new lock's recovery key, and returns where. */
    Path keepRecoveryKey(String cluster, SigningKey key) throws IOException;

    SigningKey signingKey(String name) throws IOException;

    /** Records that a link has opened in the cluster, which therefore has other members than this node. */
    void linked(String cluster);

    /** What the node runs on, for the status. */
    Json describe();
}

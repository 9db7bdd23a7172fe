package anet.node.client;

import anet.base.Json;
import anet.config.NodeConfig;
import anet.loader.ModuleCatalog;
import anet.node.home.CheckedConfig;
import anet.node.home.ConfigCheck;
import anet.node.host.GroupRoutes;
import anet.node.host.Platform;
import anet.node.peer.Clusters;
import java.io.IOException;

/** What clients' commands can see of the node, and change in it. */
public interface NodeControl {
    Platform platform();

    ModuleCatalog catalog();

    Clusters clusters();

    GroupRoutes routes();

    NodeConfig config();

    /** Changes the running node. If it fails, the node is as it was before. */
    void apply(CheckedConfig next) throws IOException;

    /** Checks the configuration first. */
    default void apply(NodeConfig next) throws IOException {
        apply(ConfigCheck.check(next, catalog()));
    }

    Json status();
}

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

/** The view of the node that the handlers of clients' commands use to inspect it and to change its configuration. */
public interface NodeControl {
    Platform platform();

    ModuleCatalog catalog();

    Clusters clusters();

    GroupRoutes routes();

    NodeConfig config();

    /** Changes the running node. If it fails, the node is as it was before. */
    void apply(CheckedConfig next) throws IOException;

    /** Checks the configuration, and then applies it. */
    default void apply(NodeConfig next) throws IOException {
        apply(ConfigCheck.check(next, catalog()));
    }

    Json status();
}

package anet.node;

import anet.base.Json;
import java.io.IOException;
import anet.config.NodeConfig;
import anet.loader.ModuleCatalog;

/** What clients' commands can see of the node, and change in it. */
public interface NodeControl {
    Platform platform();

    ModuleCatalog catalog();

    Clusters clusters();

    Routes routes();

    NodeConfig config();

    /** Changes the running node. If it fails, the node is as it was before. */
    void apply(CheckedConfig next) throws IOException;

    /** Checks the configuration first. */
    default void apply(NodeConfig next) throws IOException {
        apply(ConfigCheck.check(next, catalog()));
    }

    Json status();
}

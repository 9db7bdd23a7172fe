package anet.node.home;

import anet.config.NodeConfig;

/** A configuration that {@link ConfigCheck} has passed, so that nobody needs to check it again. */
public final class CheckedConfig {
    private final NodeConfig config;

    CheckedConfig(NodeConfig config) {
        this.config = config;
    }

    public NodeConfig config() {
        return config;
    }
}

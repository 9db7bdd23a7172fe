package anet.core.twdt.chain;

import anet.core.twdt.directory.Directory;
import anet.core.twdt.directory.PathSelector;

/** What the chains of one cluster are made from: the choice of relays, and the chain that is kept ahead of need. */
public record ClusterChains(PathSelector paths, StandingChain standing) {
    /** What to tell a client whose chain goes without the cover that the operator has asked for. */
    public static final String UNCOVERED =
            "this goes without cover, which is only for service 1, without --hops, where the mesh allows a standing chain";

    public Directory directory() {
        return paths.directory;
    }
}

package anet.node.client;

import anet.base.AnetException;
import anet.base.Json;
import anet.config.NodeConfig;
import anet.core.call.MemberDirectory;
import anet.loader.ModuleCatalog;
import anet.node.home.CheckedConfig;
import anet.node.home.ConfigCheck;
import anet.node.host.GroupRoutes;
import anet.node.host.Platform;
import anet.node.peer.Clusters;
import anet.packet.NodeId;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** The view of the node that the handlers of clients' commands use to inspect it and to change its configuration. */
public interface NodeControl {
    Platform platform();

    ModuleCatalog catalog();

    Clusters clusters();

    GroupRoutes routes();

    NodeConfig config();

    /** Empty if the module that knows the members is not running. */
    Optional<MemberDirectory> members();

    /** The id of the member that a name or the start of an id stands for; else the text as it was given. */
    default String resolveNode(List<String> clusters, String given) throws AnetException {
        Optional<MemberDirectory> members = members();
        return members.isEmpty()
                ? given
                : members.get().resolve(clusters, given).map(NodeId::hex).orElse(given);
    }

    /** Changes the running node. If it fails, the node is as it was before. */
    void apply(CheckedConfig next) throws IOException;

    /** Checks the configuration, and then applies it. */
    default void apply(NodeConfig next) throws IOException {
        apply(ConfigCheck.check(next, catalog()));
    }

    Json status();
}

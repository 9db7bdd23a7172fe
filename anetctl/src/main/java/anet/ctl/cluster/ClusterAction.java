package anet.ctl.cluster;

import anet.base.Json;
import anet.ctl.command.ClientAction;
import anet.packet.NodeId;
import anet.sdk.AnetClient;
import java.io.IOException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command about one cluster. */
abstract class ClusterAction extends ClientAction {
    @Spec
    private CommandSpec spec;

    @Option(names = "--cluster", paramLabel = "NAME", description = "The cluster (the first).")
    private String cluster = "";

    /** The option may also stand before a subcommand's name. */
    final String cluster() {
        return cluster.isEmpty() && spec.parent() != null && spec.parent().userObject() instanceof ClusterAction parent
                ? parent.cluster
                : cluster;
    }

    /** Makes one of the node's calls about the cluster's lock. */
    final Json call(AnetClient client, String name, Json argument) throws IOException {
        return Json.parse(client.call(
                "", "lock." + name, argument.put("cluster", cluster()).toString()));
    }

    static String nameOf(Json node) {
        return node.text("name").isEmpty() ? "-" : node.text("name");
    }

    static String brief(String id) {
        return new NodeId(id).brief();
    }
}

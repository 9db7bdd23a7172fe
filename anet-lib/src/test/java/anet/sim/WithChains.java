package anet.sim;

import anet.base.Json;
import anet.command.ChannelCommand;
import anet.packet.NodeId;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/** The base class of simulation tests that use channels and proxy chains. Its nodes also run the channel module. */
abstract class WithChains extends WithStores {
    static final int USUAL = ChannelCommand.DEFAULT_HOPS;
    static final byte[] NOTHING = {};

    WithChains() {
        sim.coreModules = modules("");
    }

    static String modules(String args) {
        return "<CoreModule module='query'/><CoreModule module='static'/><CoreModule module='twdt' args='" + args
                + "'/>";
    }

    static Json twdt(SimNode node) {
        return node.status().object("modules").object("twdt");
    }

    /** Waits until the descriptors of the latest links have spread. */
    List<SimNode> settled(List<SimNode> nodes) {
        sim.run(seconds(2 + nodes.size() / 10));
        return nodes;
    }

    SimNode byId(NodeId id) {
        return sim.nodes.stream().filter(node -> node.id.equals(id)).findFirst().orElseThrow();
    }

    /** The relays of the node's latest channel or listener. */
    List<SimNode> relaysOf(SimNode end) {
        List<Json> channels = twdt(end).list("channels", Json.class);
        return channels.isEmpty()
                ? List.of()
                : channels.get(channels.size() - 1).list("relays", NodeId.class).stream()
                        .map(this::byId)
                        .toList();
    }

    List<SimNode> standingChainOf(SimNode node) {
        return twdt(node).list("standingChains", Json.class).get(0).list("relays", NodeId.class).stream()
                .map(this::byId)
                .toList();
    }

    void finish(Duration limit, SimChannel... ends) {
        sim.runUntil("both ends are done", limit, () -> Arrays.stream(ends).allMatch(end -> end.code() >= 0));
    }
}

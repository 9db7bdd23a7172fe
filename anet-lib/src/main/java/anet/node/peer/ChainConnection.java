package anet.node.peer;

import anet.config.ConnectionConfig;
import anet.module.Connection;
import anet.packet.Aep;
import anet.packet.NodeId;

/**
 * What a filter is shown as the source of packets that came through a chain. The neighbour that carried them could not
 * read them, so it must not be blamed. Its peer is this node.
 */
record ChainConnection(String cluster, NodeId peer) implements Connection {
    @Override
    public long id() {
        return 0;
    }

    @Override
    public State state() {
        return State.OPEN;
    }

    @Override
    public String subnet() {
        return ConnectionConfig.DEFAULT_SUBNET;
    }

    @Override
    public long bytesIn() {
        return 0;
    }

    @Override
    public long bytesOut() {
        return 0;
    }

    @Override
    public boolean writable(Lane lane) {
        return false;
    }

    @Override
    public boolean takesBundles() {
        return false;
    }

    @Override
    public boolean send(Lane lane, Aep packet) {
        return false;
    }
}

package anet.node;

import anet.config.ModuleConfig;
import anet.module.Client;
import anet.module.ClientConnection;
import io.netty.channel.EventLoop;
import java.io.IOException;

/** A running client connection module. */
final class GatewayHost extends Host<ClientConnection> implements ClientConnection.Context {
    GatewayHost(Node node, ModuleConfig config) throws IOException {
        super(node, node.catalog.create(ClientConnection.class, config));
        start(() -> module.start(this));
    }

    @Override
    public EventLoop eventLoop() {
        return node.platform.eventLoop();
    }

    @Override
    public ClientConnection.Session connect(Client client, ClientConnection.Trust trust) {
        return node.connect(client, trust);
    }
}

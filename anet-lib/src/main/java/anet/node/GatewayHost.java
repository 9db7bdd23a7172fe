package anet.node;

import java.util.function.BiFunction;
import anet.config.ModuleConfig;
import anet.module.Client;
import anet.module.ClientConnection;
import io.netty.channel.EventLoop;
import java.io.IOException;

/** A running client connection module. */
final class GatewayHost extends Host<ClientConnection> implements ClientConnection.Context {
    private final Platform platform;
    private final BiFunction<Client, ClientConnection.Trust, ClientConnection.Session> newSession;

    GatewayHost(HostServices services, ModuleConfig config, BiFunction<Client, ClientConnection.Trust, ClientConnection.Session> newSession) throws IOException {
        super(services, services.catalog().create(ClientConnection.class, config));
        this.platform = services.platform();
        this.newSession = newSession;
        start(() -> module.start(this));
    }

    @Override
    public EventLoop eventLoop() {
        return platform.eventLoop();
    }

    @Override
    public ClientConnection.Session connect(Client client, ClientConnection.Trust trust) {
        return newSession.apply(client, trust);
    }
}

package anet.node.client;

import anet.config.ModuleConfig;
import anet.module.Client;
import anet.module.ClientConnection;
import anet.node.host.HostServices;
import anet.node.host.ModuleHost;
import anet.node.host.Platform;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.util.function.BiFunction;

/**
 * Runs one gateway (a {@link ClientConnection} module) and implements its context, through which the gateway opens a
 * session for each client.
 */
public final class GatewayHost extends ModuleHost<ClientConnection> implements ClientConnection.Context {
    private final Platform platform;
    private final BiFunction<Client, ClientConnection.Trust, ClientConnection.Session> newSession;

    public GatewayHost(
            HostServices services,
            ModuleConfig config,
            BiFunction<Client, ClientConnection.Trust, ClientConnection.Session> newSession)
            throws IOException {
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

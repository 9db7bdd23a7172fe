package anet.sim;

import anet.module.ClientConnection;

/**
 * A client connection module that does nothing. Simulated nodes use it because a configuration must name such a module,
 * and a simulation has no sockets.
 */
public final class NoGateway implements ClientConnection {
    @Override
    public String name() {
        return "none";
    }

    @Override
    public String summary() {
        return "Serves nobody.";
    }

    @Override
    public void start(Context context) {}
}

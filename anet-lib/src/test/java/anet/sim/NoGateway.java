package anet.sim;

import anet.module.ClientConnection;

/** A configuration needs a client connection, and a simulation has no sockets for one. */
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

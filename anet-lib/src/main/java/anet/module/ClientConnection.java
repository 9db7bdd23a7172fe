package anet.module;

import anet.command.Command;
import anet.command.Reply;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.util.function.Consumer;

/**
 * A gateway module, which accepts clients over some protocol, such as a Unix socket or HTTP, and turns their requests
 * into commands for the node.
 */
public interface ClientConnection extends AnetModule {
    /** Starts the gateway. When this method returns, clients can connect. */
    void start(Context context) throws IOException;

    interface Context extends ModuleContext {
        /** The node's event loop, for the module's own channels. */
        EventLoop eventLoop();

        Session connect(Client client, Trust trust);
    }

    /**
     * The privileges that a gateway grants a client.
     *
     * @param maySave whether the client's changes may be written to anet.xml
     * @param owner whether the client could run programs as the node's user anyway; only then may it have the node run
     *     a program
     */
    record Trust(boolean maySave, boolean owner) {}

    /** One client's session with the node, which holds the client's registrations. */
    interface Session {
        /** Submits a command. {@code replyTo} gets the reply now or later, or never if the session closes first. */
        void submit(Command command, Consumer<Reply> replyTo);

        /** The client has consumed events. */
        void consumed();

        void close();
    }
}

package anet.module;

import anet.command.Command;
import anet.command.Reply;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.util.function.Consumer;

/** Serves clients, over whatever protocol, by turning what they say into commands. */
public interface ClientConnection extends AnetModule {
    /** When it returns, clients can connect. */
    void start(Context context) throws IOException;

    interface Context extends ModuleContext {
        /** The node's loop, for the module's own channels. */
        EventLoop eventLoop();

        Session connect(Client client, Trust trust);
    }

    /**
     * @param maySave whether the client's changes may be written to anet.xml
     * @param owner whether it could run programs as the node's user anyway; only then may it have the node run one
     */
    record Trust(boolean maySave, boolean owner) {}

    /** One client's standing with the node, which includes what it has registered. */
    interface Session {
        /** Passes the reply on now or later, or never if the session closes first. */
        void submit(Command command, Consumer<Reply> replyTo);

        /** The client has consumed events. */
        void consumed();

        void close();
    }
}

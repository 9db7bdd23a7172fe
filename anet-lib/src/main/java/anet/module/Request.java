package anet.module;

import anet.base.AnetException;
import anet.command.Command;
import anet.command.Reply;

/** A client's command on its way through the core modules. The one that takes it answers it once. */
public interface Request {
    Client client();

    Command command();

    /** The name of the group that the command is for. */
    String group();

    void reply(Reply reply);

    default void fail(AnetException error) {
        reply(new Reply.Failed(error));
    }
}

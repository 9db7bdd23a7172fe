package anet.module;

import anet.base.AnetException;
import anet.command.Command;
import anet.command.Reply;

/**
 * A client's command, with the means to reply to it. The request is offered to the core modules in turn, and the module
 * that takes it replies exactly once.
 */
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

package anet.module;

import anet.base.AnetException;
import anet.command.Command;
import anet.command.Reply;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A command from one module to another, which is passed with {@link ModuleContext#call}. Unlike a client's command, it
 * may use the services that are reserved for the protocol, and may name a single cluster in place of a group.
 */
public record ModuleRequest(Client client, Command command, String group, Consumer<Reply> replyTo) implements Request {
    private static final String CLUSTER_MARK = "#";

    /** The name of the pseudo-group that stands for one cluster. No real group can have that name. */
    public static String groupOf(String cluster) {
        return CLUSTER_MARK + cluster;
    }

    /** The cluster that a group stands for, if it is such a group. */
    public static Optional<String> clusterOf(String group) {
        return group.startsWith(CLUSTER_MARK) ? Optional.of(group.substring(CLUSTER_MARK.length())) : Optional.empty();
    }

    @Override
    public void reply(Reply reply) {
        replyTo.accept(reply);
    }

    /** Passes the request to a core module, and fails the request if that module is missing or refuses. */
    public void sendTo(String module, ModuleContext context) {
        try {
            context.call(module, this);
        } catch (AnetException e) {
            fail(e);
        }
    }

    /** A call that tells a module that the client of earlier requests has gone. */
    public record Gone(Client client) {}
}

package anet.module;

import anet.command.SendQueries;
import anet.packet.FormatTag;
import org.jspecify.annotations.Nullable;

/**
 * A call to the {@code query} module that claims the queries of a format tag. They are then not for listeners, and a node
 * on which no module has claimed the tag does not pass them on.
 */
public record TaggedQueries(FormatTag tag, Receiver receiver) {
    @FunctionalInterface
    public interface Receiver {
        /**
         * Gets each such query once per cluster. Returns whether to pass it on.
         *
         * @param from null for one of this node's own
         */
        boolean received(@Nullable Connection from, int service, byte[] data);
    }

    /** A call that sends such a query, with the request's {@link SendQueries}. */
    public record Send(FormatTag tag, Request request) {}
}

package anet.module;

import anet.command.SendQueries;
import anet.packet.FormatTag;
import org.jspecify.annotations.Nullable;

/**
 * A call to the {@code query} module by which another module claims all queries with a given format tag. Tagged queries
 * go to the claiming module's receiver and not to listening clients. A node on which no module has claimed the tag does
 * not forward them.
 */
public record TaggedQueries(FormatTag tag, Receiver receiver) {
    @FunctionalInterface
    public interface Receiver {
        /**
         * Receives each query with the claimed tag, once per cluster. Returns whether to forward the query.
         *
         * @param from null for a query that this node sent
         */
        boolean received(@Nullable Connection from, int service, byte[] data);
    }

    /** A call to the {@code query} module that sends the request's {@link SendQueries} with a format tag. */
    public record Send(FormatTag tag, Request request) {}
}

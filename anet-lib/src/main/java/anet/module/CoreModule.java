package anet.module;

import anet.base.AnetException;
import anet.config.ExitRule;
import anet.crypto.SigningKey;
import anet.packet.Aep;
import anet.packet.HostPort;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One kind of traffic: events in, packets out. Packets and commands go from one core module to the next until one
 * takes them. A {@link anet.packet.MalformedException} from {@link #packet} ends that link.
 */
public interface CoreModule extends AnetModule {
    void start(Context context) throws IOException;

    /** Returns whether the module takes the command. Throwing answers it with that error. */
    boolean command(Request request) throws AnetException;

    /** Returns whether the module takes the packet. */
    boolean packet(Connection from, Aep packet);

    /** A packet arrived, and the cluster's filter dropped it. */
    default void filtered(Connection from, Aep packet) {}

    /**
     * Whether the module counts on having seen a link from its start. If so, adding it to a running node restarts the links;
     * if not, it is told that they have opened.
     */
    default boolean needsFreshLinks() {
        return false;
    }

    default void opened(Connection connection) {}

    /** The connection is open no longer, and what was queued on it is gone. It may open again later. */
    default void lost(Connection connection) {}

    /** A lane that was not writable is so again. */
    default void writable(Connection connection) {}

    /** The client has consumed events. */
    default void writable(Client client) {}

    default void gone(Client client) {}

    /** Groups, clusters or filters may have changed. */
    default void reconfigured() {}

    interface Context extends ModuleContext {
        List<String> clusters();

        List<String> groups();

        /** All the clusters of a group. */
        List<String> clustersOf(String group);

        /** The key that the node is known by to its peers. */
        SigningKey nodeKey();

        /** Resolves a target, and connects to it if one of the rules allows the address that it resolved to. */
        void dialOutside(HostPort target, List<ExitRule> rules, OutsideSocket.Events events);

        /** One of the node's named keys, for a client that asks to use it. */
        SigningKey signingKey(String name) throws IOException;

        /** The clusters that a group's clients send to and hear from. */
        List<String> clustersOf(String group, int service);

        /** The cluster itself, then all that its packets are copied to, directly or not. */
        List<String> spread(String cluster, int service);

        /** The clients that want a service's queries. */
        List<Client> listeners(String group, int service);

        /**
         * The clusters that a client's packet goes to: those of its group whose filters pass it, and all that they
         * spread to.
         *
         * @throws AnetException if there are none
         */
        List<String> destinations(String group, Aep packet) throws AnetException;

        /** Whether any cluster has a filter, which must then see each query by itself. */
        boolean hasFilter();

        /** The indexes of the packets to drop from a backlog: the choice of the connection's filter, else chance. */
        BitSet shed(@Nullable Connection connection, List<Aep> backlog, long bytes);

        /** Reports a link as beyond use. The handshake decides what follows. */
        void reportBroken(Connection connection, String reason);
    }
}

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
 * A module that implements one kind of traffic, such as queries, records or channels. Each packet and each command is
 * offered to the core modules in turn, until a module takes it. A {@link anet.packet.MalformedException} from
 * {@link #packet} ends the link that the packet came from.
 */
public interface CoreModule extends AnetModule {
    void start(Context context) throws IOException;

    /** Returns whether the module takes the command. If this method throws, the command fails with that error. */
    boolean command(Request request) throws AnetException;

    /** Returns whether the module takes the packet. */
    boolean packet(Connection from, Aep packet);

    /** A packet arrived, and the cluster's filter dropped it. */
    default void filtered(Connection from, Aep packet) {}

    /**
     * Whether the module counts on having seen a link from its start. If so, adding it to a running node restarts the
     * links; if not, {@link #opened} is called for the existing links.
     */
    default boolean needsFreshLinks() {
        return false;
    }

    default void opened(Connection connection) {}

    /** The connection is open no longer, and what was queued on it is gone. It may open again later. */
    default void lost(Connection connection) {}

    /** A lane that was full has room again. */
    default void writable(Connection connection) {}

    /** The client has consumed events. */
    default void writable(Client client) {}

    /** The client has disconnected. */
    default void gone(Client client) {}

    /** Groups, clusters or filters may have changed. */
    default void reconfigured() {}

    /** What the wrapper gives a core module: the node's clusters, groups, keys and listening clients. */
    interface Context extends ModuleContext {
        List<String> clusters();

        List<String> groups();

        /** All the clusters of a group. */
        List<String> clustersOf(String group);

        /** The key that the node is known by to its peers. */
        SigningKey nodeKey();

        /** The name that the operator has given the node; empty for none. */
        default String nodeName() {
            return "";
        }

        /** Resolves a target, and connects to it if one of the rules allows the address that it resolved to. */
        void dialOutside(HostPort target, List<ExitRule> rules, OutsideSocket.Events events);

        /** One of the node's named keys, for a client that asks to use it. */
        SigningKey signingKey(String name) throws IOException;

        /** The clusters that a group's clients send to and hear from. */
        List<String> clustersOf(String group, int service);

        /**
         * Returns the cluster itself, then every cluster that its packets on the service are copied to, directly or
         * indirectly.
         */
        List<String> spread(String cluster, int service);

        /** The clients that want a service's queries. */
        List<Client> listeners(String group, int service);

        /**
         * The clusters that a client's packet goes to: the clusters of the group whose filters pass the packet, and all
         * that those clusters {@link #spread} to.
         *
         * @throws AnetException if there are none
         */
        List<String> destinations(String group, Aep packet) throws AnetException;

        /** Whether the cluster's filter takes a packet that another node has sent to this one inside a channel or a chain. */
        default boolean passesIn(String cluster, Aep packet) {
            return true;
        }

        /** Whether any cluster has a filter, which must then see each query by itself. */
        boolean hasFilter();

        /**
         * The indexes of the packets to drop from a backlog: the choice of the connection's filter, else a random
         * choice.
         */
        BitSet shed(@Nullable Connection connection, List<Aep> backlog, long bytes);

        /** Reports that a link is unusable. The handshake module decides what follows. */
        void reportBroken(Connection connection, String reason);
    }
}

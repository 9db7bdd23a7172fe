package anet.handshake;

import anet.module.LinkLoss;
import anet.module.ManagedConnection;
import anet.packet.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The dialling state of one peer address from anet.xml. The address is redialled for as long as it is configured, and
 * its connection is listed as on hold between attempts.
 */
final class ConfiguredPeer {
    final Address address;
    final Backoff backoff = new Backoff();
    /** The callbacks that wait for the outcome of the next attempt. */
    final List<Consumer<Optional<LinkLoss>>> waiters = new ArrayList<>();

    @Nullable
    ManagedConnection connection;

    boolean inUse;
    /** Whether the address turned out to lead to this node itself. */
    boolean self;
    /** The reason for the last failure, kept so that a failure that repeats is logged once. */
    String lastFailure = "";

    ConfiguredPeer(Address address) {
        this.address = address;
    }

    void report(Optional<LinkLoss> outcome) {
        List<Consumer<Optional<LinkLoss>>> waiting = List.copyOf(waiters);
        waiters.clear();
        waiting.forEach(waiter -> waiter.accept(outcome));
    }

    /** Closes the connection if it is not in use, which removes it from the node's list of connections. */
    void closeIfIdle() {
        if (connection != null && !inUse) {
            connection.close();
            connection = null;
        }
    }
}

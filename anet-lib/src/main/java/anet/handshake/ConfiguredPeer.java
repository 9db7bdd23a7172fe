package anet.handshake;

import anet.module.LinkLoss;
import anet.module.ManagedConnection;
import anet.packet.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An address from anet.xml. It is dialled for as long as it stays there, and is listed as on hold in between. */
final class ConfiguredPeer {
    final Address address;
    final Backoff backoff = new Backoff();
    /** Those who wait for the outcome of the next attempt. */
    final List<Consumer<Optional<LinkLoss>>> waiters = new ArrayList<>();

    @Nullable
    ManagedConnection connection;

    boolean inUse;
    /** The address leads to this very node. */
    boolean self;
    /** So that a failure that repeats is logged once. */
    String lastFailure = "";

    ConfiguredPeer(Address address) {
        this.address = address;
    }

    void report(Optional<LinkLoss> outcome) {
        List<Consumer<Optional<LinkLoss>>> waiting = List.copyOf(waiters);
        waiters.clear();
        waiting.forEach(waiter -> waiter.accept(outcome));
    }

    /** Takes its idle connection off the list. */
    void rest() {
        if (connection != null && !inUse) {
            connection.close();
            connection = null;
        }
    }
}

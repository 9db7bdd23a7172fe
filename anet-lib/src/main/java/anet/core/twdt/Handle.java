package anet.core.twdt;

import anet.base.Failure;
import anet.base.Json;
import anet.command.ChannelCommand;
import anet.command.Event;
import anet.command.ServiceCommand;
import anet.module.Client;
import anet.module.Request;
import org.jspecify.annotations.Nullable;

/** A channel or a listener as a client knows it, by its id. */
final class Handle {
    final long id;
    final String group;
    final int service;
    /** A public key, or HOST:PORT; for an accepted channel, its opener's key. */
    final String address;

    final Tether tether;
    private final boolean usualHops;
    /** Null once it is detached. */
    @Nullable
    Client owner;

    @Nullable
    Opener opener;

    @Nullable
    Channel channel;

    @Nullable
    Inlet inlet;

    private int fewestRelays = ChainKeeper.USUAL_HOPS;

    Handle(long id, Request request, String address, Tether tether, int hops) {
        this.id = id;
        this.group = request.group();
        this.service = ((ServiceCommand) request.command()).target().service();
        this.owner = request.client();
        this.address = address;
        this.tether = tether;
        this.usualHops = hops == ChannelCommand.DEFAULT_HOPS;
    }

    /** Tells the client whenever a chain is shorter than any before it. */
    void chainHas(int relays) {
        if (usualHops && relays < fewestRelays && owner != null) {
            fewestRelays = relays;
            owner.send(new Event.Notice(ChainKeeper.shortfall(relays)));
        }
    }

    void abort(String reason) {
        if (channel != null) {
            channel.abort(reason);
        } else if (opener != null) {
            opener.giveUp(Failure.FAILED.because("it was closed while it opened"));
        } else if (inlet != null) {
            inlet.stop();
        }
    }

    Json status() {
        Json status = new Json()
                .put("id", id)
                .put("group", group)
                .put("service", service)
                .put("role", inlet != null ? "listener" : opener != null ? "opened" : "accepted")
                .put("address", address)
                .put("detached", owner == null)
                .put("relays", tether.path());
        return channel != null
                ? channel.describe(status)
                : status.put("stage", opener != null ? opener.stage() : tether.relays() < 0 ? "building" : "listening");
    }
}

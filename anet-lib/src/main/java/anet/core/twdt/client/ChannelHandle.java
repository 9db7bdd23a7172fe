package anet.core.twdt.client;

import anet.base.Failure;
import anet.base.Json;
import anet.command.ChannelCommand;
import anet.command.Event;
import anet.command.ServiceCommand;
import anet.core.twdt.chain.ChainPool;
import anet.core.twdt.chain.ChainSupervisor;
import anet.core.twdt.chain.ClusterChains;
import anet.core.twdt.channel.Channel;
import anet.core.twdt.channel.ChannelOpener;
import anet.module.Client;
import anet.module.Request;
import org.jspecify.annotations.Nullable;

/**
 * An entry in the table of {@link ChannelCommands}: a channel or a listener, the id by which clients name it, and the
 * client that owns it.
 */
final class ChannelHandle {
    final long id;
    final String group;
    final int service;
    /** A public key, or HOST:PORT; for an accepted channel, its opener's key. */
    final String address;

    final ChainPool pool;
    final boolean usualHops;
    /** Null once the channel is detached, which lets any client use it by id. */
    @Nullable
    Client owner;

    @Nullable
    ChannelOpener opener;

    @Nullable
    Channel channel;

    @Nullable
    AcceptQueue acceptQueue;

    private boolean toldUncovered;
    private int toldRelays = ChainSupervisor.USUAL_HOPS;

    ChannelHandle(long id, Request request, String address, ChainPool pool, int hops) {
        this.id = id;
        this.group = request.group();
        this.service = ((ServiceCommand) request.command()).target().service();
        this.owner = request.client();
        this.address = address;
        this.pool = pool;
        this.usualHops = hops == ChannelCommand.DEFAULT_HOPS;
    }

    /** Tells the client whenever its chain changes to a length below the usual. */
    void chainHas(int relays) {
        if (usualHops && relays < ChainSupervisor.USUAL_HOPS && relays != toldRelays && owner != null) {
            owner.send(new Event.Notice(ChainSupervisor.shortChainNotice(relays)));
        }
        toldRelays = relays;
    }

    void tellIfUncovered() {
        if (pool.lacksCover() && !toldUncovered && owner != null) {
            owner.send(new Event.Notice(ClusterChains.UNCOVERED));
        }
        toldUncovered = pool.lacksCover();
    }

    void abort(String reason) {
        if (channel != null) {
            channel.abort(reason);
        } else if (opener != null) {
            opener.giveUp(Failure.FAILED.because("it was closed while it opened"));
        } else if (acceptQueue != null) {
            acceptQueue.stop();
        }
    }

    Json status() {
        Json status = new Json()
                .put("id", id)
                .put("group", group)
                .put("service", service)
                .put("role", acceptQueue != null ? "listener" : opener != null ? "opened" : "accepted")
                .put("address", address)
                .put("detached", owner == null)
                .put("relays", pool.path());
        return channel != null
                ? channel.describe(status)
                : status.put("stage", opener != null ? opener.stage() : pool.relays() < 0 ? "building" : "listening");
    }
}

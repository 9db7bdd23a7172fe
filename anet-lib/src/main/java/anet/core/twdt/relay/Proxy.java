package anet.core.twdt.relay;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Command;
import anet.command.Event;
import anet.command.Frame;
import anet.command.Reply;
import anet.command.SendOnTopic;
import anet.command.SendQueries;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.core.call.RemoteClient;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.rendezvous.LookupTag;
import anet.core.twdt.rendezvous.RendezvousRouter;
import anet.module.ModuleRequest;
import anet.packet.Aep;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The role of a chain's last relay. It looks up addresses, answers lookups, and sends queries and records in its own
 * name, on behalf of the node that built the chain. If the chain has no relays, the proxy runs on that node itself.
 */
final class Proxy implements MessagePipe.Receiver, RemoteClient {
    private static final int MAX_TAGS = 512;
    private static final int MAX_STREAMS = 512;
    private static final int MAX_IMPORTS = 128;
    private static final int MAX_UNANSWERED_BYTES = 4 << 20;

    /** Estimates of memory: for one tag or stream, and the most that is charged for one unfinished import. */
    private static final int ENTRY_BYTES = 512;

    private static final long IMPORT_BYTES = 2 << 20;

    private final Relay relay;
    private final MessagePipe chain;
    private final String cluster;
    private final int service;
    private final boolean local;
    private final StreamTable streams;
    private final Map<LookupTag, RendezvousRouter.Registration> registered = new HashMap<>();
    private final Map<Integer, Long> importBytes = new HashMap<>();
    private int lastStream;
    private long unansweredBytes;

    /** @param local whether the chain has no relays, so that what comes is this node's own */
    Proxy(Relay relay, MessagePipe chain, String cluster, int service, boolean local) {
        this.local = local;
        this.relay = relay;
        this.chain = chain;
        this.cluster = cluster;
        this.service = service;
        this.streams = new StreamTable(relay.context, chain::send);
    }

    @Override
    public void received(ByteReader in) {
        int bytes = in.remaining();
        int kind = in.u8();
        if (streams.received(kind, in)) {
            return;
        }
        switch (kind) {
            case ChainMessage.PING -> chain.send(new ByteWriter().u8(ChainMessage.PING));
            case ChainMessage.REGISTER -> register(LookupTag.read(in));
            case ChainMessage.UNREGISTER ->
                Optional.ofNullable(registered.remove(LookupTag.read(in))).ifPresent(relay.rendezvous::unregister);
            case ChainMessage.LOOKUP -> lookUp(LookupTag.read(in), in.flag());
            case ChainMessage.PROXIED_COMMAND -> onProxiedCommand(Frame.parse(in.rest()), bytes);
            default -> throw new MalformedException("a chain message is of the unknown kind " + kind);
        }
        account();
    }

    private void account() {
        long bytes = unansweredBytes + (long) ENTRY_BYTES * (registered.size() + streams.size() + importBytes.size());
        relay.proxyMemory.set(
                chain,
                bytes + importBytes.values().stream().mapToLong(Long::longValue).sum());
    }

    private void register(LookupTag tag) {
        if (registered.size() == MAX_TAGS) {
            throw new MalformedException("a chain registers too many addresses");
        }
        registered.computeIfAbsent(
                tag,
                unused -> relay.rendezvous.register(
                        tag, cluster, service, pipe -> connect(ChainMessage.INCOMING, tag, pipe)));
    }

    private void lookUp(LookupTag tag, boolean mayUseCache) {
        relay.rendezvous.lookUp(tag, cluster, service, mayUseCache, pipe -> connect(ChainMessage.FOUND, tag, pipe));
    }

    private void connect(int kind, LookupTag tag, MessagePipe pipe) {
        if (chain.isClosed() || streams.size() == MAX_STREAMS) {
            pipe.close();
            return;
        }
        chain.send(tag.write(new ByteWriter().u8(kind)).i32(++lastStream));
        MessagePipe.splice(streams.add(lastStream), pipe);
        account();
    }

    private void onProxiedCommand(Frame frame, int bytes) {
        try {
            Command command = Command.read(frame);
            boolean allowed = command instanceof SendQueries
                    || command instanceof SendOnTopic
                    || command instanceof StaticCommand.Import
                    || command instanceof StaticCommand.Release;
            if (!allowed || ((ServiceCommand) command).target().service() != service) {
                throw Failure.REFUSED.because("a proxy only sends queries and records, on its chain's service");
            }
            run(frame.requestId(), command, ChainMessage.memoryCost(command, bytes));
        } catch (AnetException e) {
            chain.send(ChainMessage.proxiedCommand(frame.requestId(), new Reply.Failed(e)));
        }
    }

    private void run(int id, Command command, int cost) {
        unansweredBytes += cost;
        if (command instanceof StaticCommand.Import piece) {
            importBytes.merge(
                    piece.handle(), 2L * piece.bytes().length, (before, more) -> Math.min(IMPORT_BYTES, before + more));
        } else if (command instanceof StaticCommand.Release release) {
            importBytes.remove(release.handle());
        }
        if (unansweredBytes > MAX_UNANSWERED_BYTES || importBytes.size() > MAX_IMPORTS) {
            throw new MalformedException("a chain has too many proxied commands unanswered");
        }
        Consumer<Reply> answer = reply -> {
            unansweredBytes -= cost;
            chain.send(ChainMessage.proxiedCommand(id, reply));
            account();
        };
        new ModuleRequest(this, command, ModuleRequest.groupOf(cluster), answer)
                .sendTo(command instanceof StaticCommand ? "static" : "query", relay.context);
    }

    @Override
    public void checkIncoming(Aep packet) throws AnetException {
        if (!local && !relay.context.passesIn(cluster, packet)) {
            relay.context.dropped("filteredIn", 1);
            throw Failure.REFUSED.because("the filter of the chain's proxy refuses it");
        }
    }

    @Override
    public void closed() {
        account();
        registered.values().forEach(relay.rendezvous::unregister);
        registered.clear();
        streams.lose();
        relay.tellGone(this);
    }

    @Override
    public boolean writable() {
        return false;
    }

    @Override
    public void send(Event event) {}
}

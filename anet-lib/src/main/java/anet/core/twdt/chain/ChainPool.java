package anet.core.twdt.chain;

import anet.base.AnetException;
import anet.command.ChannelCommand;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.directory.PathSelector;
import anet.core.twdt.relay.ChainMessage;
import anet.core.twdt.relay.Relay;
import anet.core.twdt.rendezvous.LookupTag;
import anet.core.twdt.rendezvous.RendezvousPoint;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/**
 * An end's chains, one in each cluster of its group. The channels of one listener, or to one address, share it; nothing
 * else does, or the proxy could tell that they belong together. It ends when it has been unused for a while.
 */
public final class ChainPool implements RendezvousPoint, ChainSupervisor.Listener {
    private static final int LINGER_TICKS = 60;

    /** One who waits for chains, or uses them. */
    public interface User {
        void chainReady(int relays);

        void noChain(AnetException reason);
    }

    private final List<ChainSupervisor> keepers = new ArrayList<>();
    private final Set<ChainSupervisor> impossible = new HashSet<>();
    private final Set<User> holders = new LinkedHashSet<>();
    private final Map<LookupTag, Consumer<MessagePipe>> answered = new LinkedHashMap<>();
    /** Those who have a lookup out, oldest first. Each answer goes to the next of them. */
    private final Map<LookupTag, Set<Consumer<MessagePipe>>> seekers = new HashMap<>();

    private int idleTicks;

    public ChainPool(Relay local, List<PathSelector> clusters, int service, int hops) {
        boolean usual = hops == ChannelCommand.DEFAULT_HOPS;
        clusters.forEach(paths -> keepers.add(new ChainSupervisor(
                local, paths, service, usual ? ChainSupervisor.USUAL_HOPS : hops, usual ? 0 : hops, this)));
    }

    public void hold(User holder) {
        holders.add(holder);
        if (relays() >= 0) {
            holder.chainReady(relays());
        }
    }

    public void drop(User holder) {
        holders.remove(holder);
    }

    private List<ProxyChain> chains() {
        return keepers.stream()
                .map(ChainSupervisor::current)
                .filter(Objects::nonNull)
                .toList();
    }

    /** The relays of its shortest chain, or -1 while it has none. */
    public int relays() {
        return chains().stream().mapToInt(chain -> chain.relays.size()).min().orElse(-1);
    }

    /** The ids of the relays in use, for the status. */
    public List<NodeId> path() {
        return chains().stream()
                .flatMap(chain -> chain.relays.stream())
                .map(relay -> relay.key().nodeId())
                .toList();
    }

    @Override
    public Runnable answer(LookupTag tag, Consumer<MessagePipe> taker) {
        answered.put(tag, taker);
        chains().forEach(chain -> chain.send(tag.write(new ByteWriter().u8(ChainMessage.REGISTER))));
        return () -> {
            if (answered.remove(tag, taker)) {
                chains().forEach(chain -> chain.send(tag.write(new ByteWriter().u8(ChainMessage.UNREGISTER))));
            }
        };
    }

    public void lookUp(LookupTag tag, boolean mayRemember, Consumer<MessagePipe> taker) {
        seekers.computeIfAbsent(tag, unused -> new LinkedHashSet<>()).add(taker);
        chains().forEach(chain ->
                chain.send(tag.write(new ByteWriter().u8(ChainMessage.LOOKUP)).flag(mayRemember)));
    }

    public void stopLooking(Consumer<MessagePipe> taker) {
        seekers.values().removeIf(waiting -> waiting.remove(taker) && waiting.isEmpty());
    }

    @Override
    public void ready(ChainSupervisor supervisor, ProxyChain chain) {
        impossible.remove(supervisor);
        for (LookupTag tag : answered.keySet()) {
            chain.send(tag.write(new ByteWriter().u8(ChainMessage.REGISTER)));
            supervisor
                    .retired()
                    .forEach(shorter -> shorter.send(tag.write(new ByteWriter().u8(ChainMessage.UNREGISTER))));
        }
        List.copyOf(holders).forEach(holder -> holder.chainReady(relays()));
    }

    @Override
    public void received(ProxyChain chain, int kind, ByteReader in) {
        if (kind != ChainMessage.FOUND && kind != ChainMessage.INCOMING) {
            return;
        }
        LookupTag tag = LookupTag.read(in);
        MessagePipe stream = chain.streams.add(in.i32());
        Set<Consumer<MessagePipe>> waiting = seekers.get(tag);
        if (kind == ChainMessage.INCOMING) {
            answered.getOrDefault(tag, MessagePipe::close).accept(stream);
        } else if (waiting == null) {
            stream.close();
        } else {
            Consumer<MessagePipe> next = waiting.iterator().next();
            waiting.remove(next);
            waiting.add(next);
            next.accept(stream);
        }
    }

    @Override
    public void lost(ProxyChain chain) {}

    @Override
    public void impossible(ChainSupervisor supervisor, AnetException reason) {
        impossible.add(supervisor);
        if (impossible.size() == keepers.size()) {
            List.copyOf(holders).forEach(holder -> holder.noChain(reason));
        }
    }

    /** Returns false once it has ended. */
    public boolean tick() {
        keepers.forEach(supervisor -> supervisor.tick(!holders.isEmpty()));
        idleTicks = holders.isEmpty() && answered.isEmpty() ? idleTicks + 1 : 0;
        if (idleTicks > LINGER_TICKS) {
            keepers.forEach(ChainSupervisor::close);
        }
        return idleTicks <= LINGER_TICKS;
    }
}

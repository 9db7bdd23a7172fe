package anet.core.twdt;

import anet.base.AnetException;
import anet.command.ChannelCommand;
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
final class Tether implements Presence, ChainKeeper.User {
    private static final int LINGER_TICKS = 60;

    /** One who waits for chains, or uses them. */
    interface Holder {
        void chainReady(int relays);

        void noChain(AnetException reason);
    }

    private final List<ChainKeeper> keepers = new ArrayList<>();
    private final Set<ChainKeeper> impossible = new HashSet<>();
    private final Set<Holder> holders = new LinkedHashSet<>();
    private final Map<Tag, Consumer<Pipe>> answered = new LinkedHashMap<>();
    /** Those who have a lookup out, oldest first. Each answer goes to the next of them. */
    private final Map<Tag, Set<Consumer<Pipe>>> seekers = new HashMap<>();

    private int idleTicks;

    Tether(Relay local, List<PathFinder> clusters, int service, int hops) {
        boolean usual = hops == ChannelCommand.DEFAULT_HOPS;
        clusters.forEach(paths -> keepers.add(
                new ChainKeeper(local, paths, service, usual ? ChainKeeper.USUAL_HOPS : hops, usual ? 0 : hops, this)));
    }

    void hold(Holder holder) {
        holders.add(holder);
        if (relays() >= 0) {
            holder.chainReady(relays());
        }
    }

    void drop(Holder holder) {
        holders.remove(holder);
    }

    private List<ProxyChain> chains() {
        return keepers.stream()
                .map(ChainKeeper::current)
                .filter(Objects::nonNull)
                .toList();
    }

    /** The relays of its shortest chain, or -1 while it has none. */
    int relays() {
        return chains().stream().mapToInt(chain -> chain.relays.size()).min().orElse(-1);
    }

    /** The ids of the relays in use, for the status. */
    List<NodeId> path() {
        return chains().stream()
                .flatMap(chain -> chain.relays.stream())
                .map(relay -> relay.key().nodeId())
                .toList();
    }

    @Override
    public Runnable answer(Tag tag, Consumer<Pipe> taker) {
        answered.put(tag, taker);
        chains().forEach(chain -> chain.send(tag.write(new ByteWriter().u8(ChainMessage.REGISTER))));
        return () -> {
            if (answered.remove(tag, taker)) {
                chains().forEach(chain -> chain.send(tag.write(new ByteWriter().u8(ChainMessage.UNREGISTER))));
            }
        };
    }

    void lookUp(Tag tag, boolean mayRemember, Consumer<Pipe> taker) {
        seekers.computeIfAbsent(tag, unused -> new LinkedHashSet<>()).add(taker);
        chains().forEach(chain ->
                chain.send(tag.write(new ByteWriter().u8(ChainMessage.LOOKUP)).flag(mayRemember)));
    }

    void stopLooking(Consumer<Pipe> taker) {
        seekers.values().removeIf(waiting -> waiting.remove(taker) && waiting.isEmpty());
    }

    @Override
    public void ready(ChainKeeper keeper, ProxyChain chain) {
        impossible.remove(keeper);
        for (Tag tag : answered.keySet()) {
            chain.send(tag.write(new ByteWriter().u8(ChainMessage.REGISTER)));
            keeper.retired().forEach(shorter -> shorter.send(tag.write(new ByteWriter().u8(ChainMessage.UNREGISTER))));
        }
        List.copyOf(holders).forEach(holder -> holder.chainReady(relays()));
    }

    @Override
    public void received(ProxyChain chain, int kind, ByteReader in) {
        if (kind != ChainMessage.FOUND && kind != ChainMessage.INCOMING) {
            return;
        }
        Tag tag = Tag.read(in);
        Pipe stream = chain.streams.add(in.i32());
        Set<Consumer<Pipe>> waiting = seekers.get(tag);
        if (kind == ChainMessage.INCOMING) {
            answered.getOrDefault(tag, Pipe::close).accept(stream);
        } else if (waiting == null) {
            stream.close();
        } else {
            Consumer<Pipe> next = waiting.iterator().next();
            waiting.remove(next);
            waiting.add(next);
            next.accept(stream);
        }
    }

    @Override
    public void lost(ProxyChain chain) {}

    @Override
    public void impossible(ChainKeeper keeper, AnetException reason) {
        impossible.add(keeper);
        if (impossible.size() == keepers.size()) {
            List.copyOf(holders).forEach(holder -> holder.noChain(reason));
        }
    }

    /** Returns false once it has ended. */
    boolean tick() {
        keepers.forEach(keeper -> keeper.tick(!holders.isEmpty()));
        idleTicks = holders.isEmpty() && answered.isEmpty() ? idleTicks + 1 : 0;
        if (idleTicks > LINGER_TICKS) {
            keepers.forEach(ChainKeeper::close);
        }
        return idleTicks <= LINGER_TICKS;
    }
}

package anet.core.twdt.chain;

import anet.base.AnetException;
import anet.core.twdt.circuit.MessagePipe;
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
 * The proxy chains through which this node listens or opens channels, one chain in each cluster of a group. Only the
 * channels of one listener, or the channels to one address, share a pool, because the proxy can tell that they belong
 * together. A pool closes when it has been unused for a while.
 */
public final class ChainPool implements RendezvousPoint, ChainSupervisor.Listener {
    private static final int LINGER_TICKS = 60;

    /** An opener or a listener that waits for the pool's chains, or uses them. */
    public interface User {
        void chainReady(int relays);

        void noChain(AnetException reason);
    }

    private final List<ChainSupervisor> supervisors = new ArrayList<>();
    private final Set<ChainSupervisor> impossible = new HashSet<>();
    private final Set<User> users = new LinkedHashSet<>();
    private final Map<LookupTag, Consumer<MessagePipe>> registered = new LinkedHashMap<>();
    /** The callbacks of the lookups under way, oldest first. Answers for a tag go to its callbacks in turn. */
    private final Map<LookupTag, Set<Consumer<MessagePipe>>> lookups = new HashMap<>();

    private final List<ClusterChains> clusters;
    private final long rekeyBytes;
    private int idleTicks;

    public ChainPool(Relay local, List<ClusterChains> clusters, int service, int hops) {
        this.clusters = clusters;
        this.rekeyBytes = local.rekeyBytes;
        clusters.forEach(cluster -> supervisors.add(ChainSupervisor.ofChannels(local, cluster, service, hops, this)));
    }

    /** Whether the other end of a channel may be a node of the first version, which no locked cluster has. */
    public boolean mayMeetOldNodes() {
        return !clusters.stream().allMatch(cluster -> cluster.paths().isLocked());
    }

    /** Whether the node has cover, and one of these chains goes without. */
    public boolean lacksCover() {
        return clusters.stream().anyMatch(cluster -> cluster.standing().hasCover())
                && !chains().stream().allMatch(ProxyChain::isStanding);
    }

    public void addUser(User user) {
        users.add(user);
        if (relays() >= 0) {
            user.chainReady(relays());
        }
    }

    public void removeUser(User user) {
        users.remove(user);
    }

    private List<ProxyChain> chains() {
        return supervisors.stream()
                .map(ChainSupervisor::current)
                .filter(Objects::nonNull)
                .toList();
    }

    /** The number of relays in the shortest chain, or -1 while there is no chain. */
    public int relays() {
        return chains().stream().mapToInt(chain -> chain.relays.size()).min().orElse(-1);
    }

    /** The ids of the relays in use, for the status. */
    public List<NodeId> path() {
        return chains().stream().flatMap(chain -> chain.path().stream()).toList();
    }

    @Override
    public Runnable register(LookupTag tag, Consumer<MessagePipe> onPipe) {
        registered.put(tag, onPipe);
        chains().forEach(chain -> chain.send(tag.write(new ByteWriter().u8(ChainMessage.REGISTER))));
        return () -> {
            if (registered.remove(tag, onPipe)) {
                chains().forEach(chain -> chain.send(tag.write(new ByteWriter().u8(ChainMessage.UNREGISTER))));
            }
        };
    }

    public void lookUp(LookupTag tag, boolean mayUseCache, Consumer<MessagePipe> onPipe) {
        lookups.computeIfAbsent(tag, unused -> new LinkedHashSet<>()).add(onPipe);
        chains().forEach(chain ->
                chain.send(tag.write(new ByteWriter().u8(ChainMessage.LOOKUP)).flag(mayUseCache)));
    }

    public void stopLooking(Consumer<MessagePipe> onPipe) {
        lookups.values().removeIf(waiting -> waiting.remove(onPipe) && waiting.isEmpty());
    }

    @Override
    public void ready(ChainSupervisor supervisor, ProxyChain chain) {
        impossible.remove(supervisor);
        for (LookupTag tag : registered.keySet()) {
            chain.send(tag.write(new ByteWriter().u8(ChainMessage.REGISTER)));
            supervisor
                    .retired()
                    .forEach(shorter -> shorter.send(tag.write(new ByteWriter().u8(ChainMessage.UNREGISTER))));
        }
        List.copyOf(users).forEach(user -> user.chainReady(relays()));
    }

    @Override
    public void received(ProxyChain chain, int kind, ByteReader in) {
        if (kind != ChainMessage.FOUND && kind != ChainMessage.INCOMING) {
            return;
        }
        LookupTag tag = LookupTag.read(in);
        MessagePipe stream = chain.streams.add(in.i32());
        Set<Consumer<MessagePipe>> waiting = lookups.get(tag);
        if (kind == ChainMessage.INCOMING) {
            registered.getOrDefault(tag, MessagePipe::close).accept(stream);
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
        if (impossible.size() == supervisors.size()) {
            List.copyOf(users).forEach(user -> user.noChain(reason));
        }
    }

    /** Returns false once the pool has closed. */
    public boolean tick() {
        supervisors.forEach(supervisor -> supervisor.tick(!users.isEmpty(), rekeyBytes));
        idleTicks = users.isEmpty() && registered.isEmpty() ? idleTicks + 1 : 0;
        if (idleTicks > LINGER_TICKS) {
            supervisors.forEach(ChainSupervisor::close);
        }
        return idleTicks <= LINGER_TICKS;
    }
}

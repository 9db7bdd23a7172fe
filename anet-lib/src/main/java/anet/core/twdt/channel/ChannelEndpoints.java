package anet.core.twdt.channel;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.ChannelCommand;
import anet.core.twdt.chain.ChainPool;
import anet.core.twdt.chain.ClusterChains;
import anet.core.twdt.relay.Relay;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.PacketType;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The state shared by all channels that end on this node. It hands out their chain pools, limits the number of
 * channels, and ticks their timers.
 */
public final class ChannelEndpoints {
    private record PoolKey(String group, int service, int hops, Object subject) {}

    public final CoreModule.Context context;
    public final Relay relay;
    public final int maxChannels;
    private final Duration restoreTime;
    private final Map<String, ClusterChains> clusters;
    private final Map<PoolKey, ChainPool> pools = new LinkedHashMap<>();
    /** The channels that have not ended, whether or not a client still holds them. */
    private final Set<Channel> live = new LinkedHashSet<>();

    public ChannelEndpoints(Relay relay, Map<String, ClusterChains> clusters, int maxChannels, Duration restoreTime) {
        this.context = relay.context;
        this.relay = relay;
        this.clusters = clusters;
        this.maxChannels = maxChannels;
        this.restoreTime = restoreTime;
    }

    /** The clusters of the request's group whose filters would pass the service's cells. */
    public List<ClusterChains> clustersOf(Request request, int service) throws AnetException {
        List<String> passing =
                context.destinations(request.group(), Aep.of(Aip.of(PacketType.CELL, service, new byte[0]), 0));
        return context.clustersOf(request.group(), service).stream()
                .filter(passing::contains)
                .map(cluster -> requireNonNull(clusters.get(cluster)))
                .toList();
    }

    /** @param subject channels with equal subjects, and the same group, service and hops, share a pool */
    public ChainPool chainPool(Request request, int service, int hops, Object subject) throws AnetException {
        if (hops != ChannelCommand.DEFAULT_HOPS && hops > ChannelCommand.MAX_HOPS) {
            throw Failure.INVALID.because("a chain has at most " + ChannelCommand.MAX_HOPS + " relays");
        }
        List<ClusterChains> paths = clustersOf(request, service);
        return pools.computeIfAbsent(
                new PoolKey(request.group(), service, hops, subject),
                unused -> new ChainPool(relay, paths, service, hops));
    }

    public boolean hasRoom() {
        return live.size() < maxChannels;
    }

    Channel newChannel(Channel.Owner owner) {
        Channel channel = new Channel(context, restoreTime, new Channel.Owner() {
            @Override
            public void detached() {
                owner.detached();
            }

            @Override
            public void ended() {
                live.removeIf(Channel::isEnded);
                owner.ended();
            }
        });
        live.add(channel);
        return channel;
    }

    public void tick() {
        List.copyOf(live).forEach(Channel::tick);
        pools.values().removeIf(pool -> !pool.tick());
    }

    public void stop() {
        List.copyOf(live).forEach(channel -> channel.abortNow("the other end's node is stopping"));
    }
}

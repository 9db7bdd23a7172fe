package anet.core.twdt;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.ChannelCommand;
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

/** What this node's own channel ends share: their chains, their limit, and their clock. */
final class Ends {
    private record Purpose(String group, int service, int hops, Object subject) {}

    final CoreModule.Context context;
    final Relay relay;
    final int maxChannels;
    private final Duration restoreTime;
    private final Map<String, PathFinder> clusters;
    private final Map<Purpose, Tether> tethers = new LinkedHashMap<>();
    /** Those that may still need a pipe, whether or not a client still holds them. */
    private final Set<Channel> live = new LinkedHashSet<>();

    Ends(Relay relay, Map<String, PathFinder> clusters, int maxChannels, Duration restoreTime) {
        this.context = relay.context;
        this.relay = relay;
        this.clusters = clusters;
        this.maxChannels = maxChannels;
        this.restoreTime = restoreTime;
    }

    /** Those of the request's group whose filters would pass its cells. */
    List<PathFinder> clustersOf(Request request, int service) throws AnetException {
        List<String> passing =
                context.destinations(request.group(), Aep.of(Aip.of(PacketType.CELL, service, new byte[0]), 0));
        return context.clustersOf(request.group(), service).stream()
                .filter(passing::contains)
                .map(cluster -> requireNonNull(clusters.get(cluster)))
                .toList();
    }

    /** @param subject the channels for which it is equal share their chains */
    Tether tether(Request request, int service, int hops, Object subject) throws AnetException {
        if (hops != ChannelCommand.DEFAULT_HOPS && hops > ChannelCommand.MAX_HOPS) {
            throw Failure.INVALID.because("a chain has at most " + ChannelCommand.MAX_HOPS + " relays");
        }
        List<PathFinder> paths = clustersOf(request, service);
        return tethers.computeIfAbsent(
                new Purpose(request.group(), service, hops, subject),
                unused -> new Tether(relay, paths, service, hops));
    }

    boolean hasRoom() {
        return live.size() < maxChannels;
    }

    Channel newChannel(Channel.Keeper keeper) {
        Channel channel = new Channel(context, restoreTime, new Channel.Keeper() {
            @Override
            public void detached() {
                keeper.detached();
            }

            @Override
            public void ended() {
                live.removeIf(Channel::isEnded);
                keeper.ended();
            }
        });
        live.add(channel);
        return channel;
    }

    void tick() {
        List.copyOf(live).forEach(Channel::tick);
        tethers.values().removeIf(tether -> !tether.tick());
    }

    void stop() {
        List.copyOf(live).forEach(channel -> channel.abortNow("the other end's node is stopping"));
    }
}

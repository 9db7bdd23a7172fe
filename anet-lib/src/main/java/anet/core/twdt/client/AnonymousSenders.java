package anet.core.twdt.client;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.core.twdt.chain.ClusterChains;
import anet.core.twdt.channel.ChannelEndpoints;
import anet.module.Client;
import anet.module.Request;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Routes clients' anonymous commands to {@link AnonymousSender}s. A client has a sender for each service and cluster,
 * except for clusters that another sender's proxy already reaches over a bridge.
 */
public final class AnonymousSenders {
    private record Key(Client client, String cluster, int service) {}

    private final ChannelEndpoints endpoints;
    private final Map<Key, AnonymousSender> senders = new LinkedHashMap<>();

    public AnonymousSenders(ChannelEndpoints endpoints) {
        this.endpoints = endpoints;
    }

    public void send(Request request, ServiceCommand command) throws AnetException {
        int service = command.target().service();
        Set<String> covered = new HashSet<>();
        List<AnonymousSender> needed = new ArrayList<>();
        for (ClusterChains cluster : endpoints.clustersOf(request, service)) {
            if (!covered.contains(cluster.directory().cluster)) {
                covered.addAll(endpoints.context.spread(cluster.directory().cluster, service));
                needed.add(senders.computeIfAbsent(
                        new Key(request.client(), cluster.directory().cluster, service),
                        unused -> new AnonymousSender(endpoints.relay, cluster, service, request.client())));
            }
        }
        List<Reply> replies = new ArrayList<>();
        needed.forEach(sender -> sender.send(command, reply -> {
            replies.add(reply);
            if (replies.size() == needed.size()) {
                request.reply(replies.stream()
                        .filter(Reply.Failed.class::isInstance)
                        .findFirst()
                        .orElse(Reply.DONE));
            }
        }));
    }

    /** A failed sender stays until the next tick, so that commands which were already on their way fail too. */
    public void tick() {
        senders.values().removeIf(AnonymousSender::hasFailed);
        List.copyOf(senders.values()).forEach(AnonymousSender::tick);
    }

    public void gone(Client client) {
        List.copyOf(senders.keySet()).stream()
                .filter(key -> key.client.equals(client))
                .forEach(
                        key -> requireNonNull(senders.remove(key)).fail(Failure.FAILED.because("the client has gone")));
    }
}

package anet.core.twdt.client;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.core.twdt.channel.ChannelEndpoints;
import anet.core.twdt.directory.PathSelector;
import anet.module.Client;
import anet.module.Request;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Each client's couriers: one for each service, and each cluster that the others' proxies would not reach. */
public final class AnonymousSenders {
    private record Purpose(Client client, String cluster, int service) {}

    private final ChannelEndpoints endpoints;
    private final Map<Purpose, AnonymousSender> couriers = new LinkedHashMap<>();

    public AnonymousSenders(ChannelEndpoints endpoints) {
        this.endpoints = endpoints;
    }

    public void carry(Request request, ServiceCommand command) throws AnetException {
        int service = command.target().service();
        Set<String> covered = new HashSet<>();
        List<AnonymousSender> needed = new ArrayList<>();
        for (PathSelector paths : endpoints.clustersOf(request, service)) {
            if (!covered.contains(paths.directory.cluster)) {
                covered.addAll(endpoints.context.spread(paths.directory.cluster, service));
                needed.add(couriers.computeIfAbsent(
                        new Purpose(request.client(), paths.directory.cluster, service),
                        unused -> new AnonymousSender(endpoints.relay, paths, service, request.client())));
            }
        }
        List<Reply> replies = new ArrayList<>();
        needed.forEach(sender -> sender.carry(command, reply -> {
            replies.add(reply);
            if (replies.size() == needed.size()) {
                request.reply(replies.stream()
                        .filter(Reply.Failed.class::isInstance)
                        .findFirst()
                        .orElse(Reply.DONE));
            }
        }));
    }

    /** A spent one stays until the next tick, so that commands which were already on their way fail too. */
    public void tick() {
        couriers.values().removeIf(AnonymousSender::isSpent);
        List.copyOf(couriers.values()).forEach(AnonymousSender::tick);
    }

    public void gone(Client client) {
        List.copyOf(couriers.keySet()).stream()
                .filter(purpose -> purpose.client.equals(client))
                .forEach(purpose ->
                        requireNonNull(couriers.remove(purpose)).fail(Failure.FAILED.because("the client has gone")));
    }
}

package anet.core.twdt;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.base.Json;
import anet.base.Parsers;
import anet.command.Anonymous;
import anet.command.Call;
import anet.command.ChannelCommand;
import anet.command.Reply;
import anet.command.SendOnTopic;
import anet.command.SendQueries;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.config.ExitRule;
import anet.config.ExitRules;
import anet.core.call.GuardLookup;
import anet.core.call.MemberDirectory;
import anet.core.twdt.chain.ClusterChains;
import anet.core.twdt.chain.StandingChain;
import anet.core.twdt.channel.ChannelEndpoints;
import anet.core.twdt.channel.Exits;
import anet.core.twdt.circuit.CircuitTable;
import anet.core.twdt.circuit.Cover;
import anet.core.twdt.client.AnonymousSenders;
import anet.core.twdt.client.ChannelCommands;
import anet.core.twdt.directory.Descriptor;
import anet.core.twdt.directory.Directory;
import anet.core.twdt.directory.Guards;
import anet.core.twdt.directory.PathSelector;
import anet.core.twdt.member.MemberLists;
import anet.core.twdt.relay.Relay;
import anet.module.AnetModule;
import anet.module.Client;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.Request;
import anet.module.Storage;
import anet.module.TaggedQueries;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.PacketType;
import anet.packet.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/**
 * The {@code twdt} core module (two-way data transfers). It gives clients channels and anonymous sending through proxy
 * chains, and relays other nodes' chains. It lists the members too. It gets descriptors from the static module, and floods lookups with the query
 * module.
 */
public final class TwdtModule implements CoreModule {
    private static final Duration TICK = Duration.ofSeconds(1);
    private static final int MIN_PROXY_CHAINS = 1024;

    @Option(
            names = "--no-relay",
            description =
                    "Carry nobody else's chains or lookups. Others then have fewer paths, and a neighbour knows that what comes from here is this node's own.")
    private boolean noRelay;

    @Option(
            names = "--max-chains",
            paramLabel = "N",
            description =
                    "The most chains and joins that are carried for others (2048), each a few KiB. One neighbour gets half of them.")
    private int maxChains = 2048;

    @Option(
            names = "--relay-memory",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description =
                    "The most that cells waiting for links may take (32M). What chains leave with their proxy may take half as much again. Beyond either, the chain that holds the most is broken.")
    private long relayBytes = 32 << 20;

    @Option(
            names = "--max-channels",
            paramLabel = "N",
            description = "The most channels that end here (256). Each holds up to 8 MiB while its reader is slow.")
    private int maxChannels = 256;

    @Option(
            names = "--restore",
            paramLabel = "DURATION",
            description =
                    "How long a broken channel is tried again (45s). Longer outlasts more, and tells later of a dead end.")
    private Duration restoreTime = Duration.ofSeconds(45);

    @Option(
            names = "--rekey",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description =
                    "Replace a chain, and so all keys of its channels, once it has carried this much (64G). That is also the most.")
    private long rekeyBytes = Relay.MAX_REKEY_BYTES;

    @Option(
            names = "--cover",
            paramLabel = "RATE",
            converter = Parsers.Size.class,
            description =
                    "Send this many bytes a second, from 2K to 64K, each way down a chain, whether or not there is anything to say (off). The node's channels then carry no more than that, and each relay of the chain sends twice as much.")
    private long coverRate;

    @Option(
            names = "--exit",
            paramLabel = "[GROUP@][SUBNET=]HOST[/BITS]:PORTS",
            description =
                    "Let the members of the group (the first) open TCP connections from here to that target; may be repeated. HOST * is every public address.")
    private List<String> exitTexts = new ArrayList<>();

    private final Map<String, List<ExitRule>> exitRules = new LinkedHashMap<>();
    private final Map<String, ClusterChains> clusters = new LinkedHashMap<>();
    private Context context;
    private Storage storage;
    private MemberLists members;
    private CircuitTable circuits;
    private Relay relay;
    private ChannelEndpoints endpoints;
    private ChannelCommands commands;
    private AnonymousSenders anonymousSenders;
    private Exits exits;

    @Override
    public String name() {
        return "twdt";
    }

    @Override
    public String summary() {
        return "Two-way channels through proxy chains, anonymous sending, and the list of members.";
    }

    @Override
    public void checkArgs() throws AnetException {
        for (String text : exitTexts) {
            exitRules
                    .computeIfAbsent(ExitRules.groupOf(text), unused -> new ArrayList<>())
                    .addAll(ExitRules.parse(text));
        }
        if (maxChains < 0
                || maxChannels < 1
                || maxChannels > 500
                || relayBytes < 4 << 20
                || (coverRate != 0 && (coverRate < Cover.MIN_RATE || coverRate > Cover.MAX_RATE))
                || rekeyBytes < 16 << 20
                || rekeyBytes > Relay.MAX_REKEY_BYTES
                || restoreTime.compareTo(TICK) < 0
                || exitRules.values().stream()
                                .flatMap(List::stream)
                                .map(ExitRule::subnet)
                                .distinct()
                                .count()
                        > Descriptor.MAX_EXITS) {
            throw Failure.INVALID.because(
                    "the limits are --max-chains from 0, --max-channels 1 to 500, --relay-memory from 4M, --restore from 1s, --rekey 16M to 64G, --cover 2K to 64K, and "
                            + Descriptor.MAX_EXITS + " subnets");
        }
    }

    private Optional<String> unknownGroup(Context node) {
        return exitRules.keySet().stream()
                .filter(group -> !group.isEmpty() && !node.groups().contains(group))
                .findFirst();
    }

    @Initializer
    @Override
    public void start(Context given) throws IOException {
        context = given;
        if (unknownGroup(given).isPresent()) {
            throw Failure.INVALID.because(
                    "--exit names '" + unknownGroup(given).get() + "', which is no cluster group",
                    "the groups are " + String.join(", ", given.groups()));
        }
        storage = given.openStorage(new Storage.Layout("twdt", 1, List.of(Guards.TABLE), List.of(MemberLists.TABLE)));
        storage.onDamage(Storage.DamagedCopy::ignore);
        members = new MemberLists(given, storage);
        circuits = new CircuitTable(given, maxChains, relayBytes);
        relay = new Relay(given, circuits, !noRelay, relayBytes / 2, rekeyBytes);
        endpoints = new ChannelEndpoints(relay, clusters, maxChannels, restoreTime);
        commands = new ChannelCommands(endpoints);
        anonymousSenders = new AnonymousSenders(endpoints);
        exits = new Exits(endpoints);
        given.repeat(TICK, () -> {
            circuits.tick();
            relay.rendezvous.tick();
            clusters.values().forEach(cluster -> cluster.standing().tick());
            endpoints.tick();
            commands.tick();
            anonymousSenders.tick();
        });
    }

    @Override
    public void reconfigured() {
        List<String> names = context.clusters();
        exits.configure(exitRules);
        for (ClusterChains cluster : clusters.values()) {
            if (!names.contains(cluster.directory().cluster)) {
                members.remove(cluster.directory().cluster);
                cluster.standing().close();
                cluster.directory().close();
                relay.tellGone(cluster.directory());
            }
        }
        clusters.keySet().retainAll(names);
        for (String name : names) {
            Directory directory = clusters.computeIfAbsent(name, this::join).directory();
            directory.subscribe();
            directory.own.configure(exits.subnetsIn(name), takesStandingChains(name));
        }
        relay.rendezvous.reconfigured();
        try {
            context.call("query", new TaggedQueries(PacketType.LOOKUP, relay.rendezvous));
        } catch (AnetException e) {
            context.log().warn("addresses cannot be looked up: {}", e.getMessage());
        }
    }

    private ClusterChains join(String cluster) {
        Directory directory = new Directory(
                context,
                circuits,
                cluster,
                !noRelay && maxChains > 0,
                exits.subnetsIn(cluster),
                takesStandingChains(cluster));
        members.add(directory);
        if (!exits.subnetsIn(cluster).isEmpty() || !circuits.in(cluster).isEmpty()) {
            directory.own.changed();
        }
        PathSelector paths = new PathSelector(context, storage, directory, members);
        return new ClusterChains(
                paths, new StandingChain(relay, paths, coverRate == 0 ? null : new Cover((int) coverRate)));
    }

    /** A common proxy may get the chains of a few hundred nodes, which have no other to turn to. */
    private boolean takesStandingChains(String cluster) {
        return !noRelay
                && maxChains >= MIN_PROXY_CHAINS
                && Stream.of(PacketType.CELL, PacketType.QUERY)
                        .allMatch(type ->
                                context.passesIn(cluster, Aep.of(Aip.of(type, StandingChain.SERVICE, new byte[0]), 0)));
    }

    @Override
    public boolean command(Request request) throws AnetException {
        try {
            if (request.command() instanceof ChannelCommand command) {
                if (command instanceof ChannelCommand.Listen || command instanceof ChannelCommand.Open) {
                    askFilter(request, PacketType.CELL, command.target(), new byte[0]);
                }
                commands.run(request, command);
            } else if (request.command() instanceof Call call && call.name().equals("twdt.mesh")) {
                request.reply(new Reply.Text(new Json()
                        .put(
                                "links",
                                clusters.values().stream()
                                        .flatMap(cluster -> cluster.directory().remoteLinks())
                                        .toList())
                        .toString()));
            } else if (request.command() instanceof Call call) {
                return members.command(request, call);
            } else if (request.command() instanceof Anonymous anonymous
                    && anonymous.inner() instanceof SendQueries queries) {
                anonymousSenders.send(request, forProxy(request, queries));
            } else if (request.command() instanceof Anonymous anonymous
                    && anonymous.inner() instanceof SendOnTopic send) {
                Topics.check(send.topic());
                anonymousSenders.send(request, new SendOnTopic(send.topic(), forProxy(request, send.queries())));
            } else {
                return false;
            }
            return true;
        } catch (IOException e) {
            throw AnetException.of(e);
        }
    }

    private SendQueries forProxy(Request request, SendQueries queries) throws AnetException {
        queries.check();
        for (byte[] payload : queries.payloads()) {
            askFilter(request, PacketType.QUERY, queries.target(), payload);
        }
        // Group names are local to this node, so the proxy is not told the name.
        return new SendQueries(new Target("", queries.target().service()), queries.hops(), queries.payloads());
    }

    /**
     * Throws if the filter would reject the packet. It is asked beforehand, because later it sees only encrypted cells.
     */
    private void askFilter(Request request, int type, Target target, byte[] data) throws AnetException {
        context.destinations(request.group(), Aep.of(Aip.of(type, target.service(), data), 0));
    }

    /** Applies a change of the exit rules in place, so that other channels stay open. Any other change is declined. */
    @Override
    public boolean adopt(AnetModule changed) {
        TwdtModule next = (TwdtModule) changed;
        if (!next.limits().equals(limits()) || next.unknownGroup(context).isPresent()) {
            return false;
        }
        exitRules.clear();
        exitRules.putAll(next.exitRules);

        return true;
    }

    private List<Object> limits() {
        return List.of(noRelay, maxChains, relayBytes, maxChannels, restoreTime, rekeyBytes, coverRate);
    }
    /** Takes a record command from the static module, and sends it down a chain for the proxy to run; or gives out the members or the guards. */
    @Override
    public Object called(String caller, Object call) throws AnetException {
        if (call instanceof MemberDirectory.Lookup) {
            return members;
        } else if (call instanceof GuardLookup lookup) {
            ClusterChains cluster = clusters.get(lookup.cluster());
            return new GuardLookup.Result(
                    cluster == null ? List.of() : cluster.paths().guards());
        }
        if (!(call instanceof Request request) || !(request.command() instanceof StaticCommand.OnStore command)) {
            throw Failure.REFUSED.because("module 'twdt' takes no such call");
        }
        anonymousSenders.send(request, command);
        return true;
    }

    @Override
    public boolean packet(Connection from, Aep packet) {
        if (packet.type() == PacketType.CELL) {
            circuits.cell(from, packet, true, relay);
        }
        return packet.type() == PacketType.CELL;
    }

    @Override
    public void filtered(Connection from, Aep packet) {
        if (packet.type() == PacketType.CELL && packet.data().remaining() >= 5) {
            circuits.cell(from, packet, false, relay);
        }
    }

    @Override
    public void opened(Connection connection) {
        circuits.opened(connection);
        linksChanged(connection);
    }

    @Override
    public void lost(Connection connection) {
        circuits.lost(connection);
        linksChanged(connection);
    }

    private void linksChanged(Connection connection) {
        Optional.ofNullable(clusters.get(connection.cluster()))
                .ifPresent(cluster -> cluster.directory().own.changed());
    }

    @Override
    public void writable(Connection connection) {
        requireNonNull(circuits.muxOf(connection)).drain();
    }

    @Override
    public void gone(Client client) {
        commands.gone(client);
        anonymousSenders.gone(client);
    }

    @Override
    public Json status() {
        return new Json()
                .put("channels", commands.status())
                .put(
                        "knownNodes",
                        clusters.values().stream()
                                .mapToInt(cluster -> cluster.directory().nodes.size())
                                .sum())
                .put(
                        "standingChains",
                        clusters.values().stream()
                                .map(cluster -> cluster.standing().status())
                                .toList())
                .put("carried", circuits.accepted())
                .put("queuedBytes", circuits.queuedBytes())
                .put("lookups", relay.rendezvous.floodedLookups)
                .put("cachedLookups", relay.rendezvous.cachedLookups);
    }

    @Override
    public void stop() {
        members.close();
        exits.configure(Map.of());
        endpoints.stop();
        clusters.values().forEach(cluster -> cluster.standing().close());
        circuits.stop();
        clusters.values().forEach(cluster -> relay.tellGone(cluster.directory()));
    }
}

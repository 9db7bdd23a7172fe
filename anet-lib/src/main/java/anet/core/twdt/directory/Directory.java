package anet.core.twdt.directory;

import static java.util.Objects.requireNonNull;

import anet.base.Json;
import anet.command.Command;
import anet.command.Event;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.command.WriteOptions;
import anet.core.twdt.circuit.CircuitTable;
import anet.crypto.VerifyingKey;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.module.Timer;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import anet.packet.Services;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.record.ReservedRecords;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Holds the descriptors of one cluster's nodes, from which chains are planned. It follows their records in the static
 * module, and publishes this node's own descriptor whenever its links change.
 */
public final class Directory implements Client {
    private static final Target TARGET = new Target("", Services.DESCRIPTORS);

    private static final RecordFilter FILTER = new RecordFilter(null, ReservedRecords.DESCRIPTOR, "", "");
    private static final int MAX_NODES = 20_000;

    /** Limits the links and exits of all descriptors together. Neighbours' descriptors are kept even beyond it. */
    private static final int MAX_ENTRIES = 200_000;
    /** Long, because other nodes judge a descriptor's expiry by their own clocks. */
    private static final Duration LIFETIME = Duration.ofDays(2);

    private static final Duration RENEWAL = Duration.ofHours(12);
    private static final Duration RETRY = Duration.ofSeconds(10);

    public final String cluster;
    public final Map<NodeId, Descriptor> nodes = new LinkedHashMap<>();
    private final CoreModule.Context context;
    private final CircuitTable circuits;
    private final boolean relays;
    private List<String> exits;
    private Timer publishing = () -> {};
    private int entries;
    private boolean changePending;
    private boolean closed;

    public Directory(
            CoreModule.Context context, CircuitTable circuits, String cluster, boolean relays, List<String> exits) {
        this.context = context;
        this.circuits = circuits;
        this.cluster = cluster;
        this.relays = relays;
        this.exits = exits;
    }

    public void subscribe() {
        ask(new StaticCommand.Watch(TARGET, FILTER, true), reply -> {
            if (reply instanceof Reply.Failed failed) {
                context.log()
                        .warn(
                                "chains cannot be built in cluster {}: {}",
                                cluster,
                                failed.error().getMessage());
            }
        });
        list(new byte[0]);
    }

    private void list(byte[] cursor) {
        ask(new StaticCommand.ListRecords(TARGET, FILTER, false, cursor), reply -> {
            if (reply instanceof Reply.Page page) {
                page.records().forEach(record -> load(record.name()));
                if (page.cursor().length > 0) {
                    list(page.cursor());
                }
            }
        });
    }

    private void load(RecordName name) {
        VerifyingKey key = name.publisher();
        if (key != null) {
            ask(new StaticCommand.Get(TARGET, name, 0), reply -> {
                Descriptor old = nodes.remove(key.nodeId());
                entries -= old == null ? 0 : old.entries();
                try {
                    if (reply instanceof Reply.Value found) {
                        keep(Descriptor.read(key, found.value()));
                    }
                } catch (MalformedException e) {
                    context.dropped("badDescriptor", 1);
                }
            });
        }
    }

    private void keep(Descriptor descriptor) {
        NodeId node = descriptor.key().nodeId();
        if ((nodes.size() < MAX_NODES && entries + descriptor.entries() <= MAX_ENTRIES)
                || neighbours().contains(node)) {
            nodes.put(node, descriptor);
            entries += descriptor.entries();
        } else {
            context.dropped("surplusDescriptor", 1);
        }
    }

    private void ask(Command command, Consumer<Reply> then) {
        if (!closed) {
            new ModuleRequest(this, command, ModuleRequest.groupOf(cluster), then).sendTo("static", context);
        }
    }

    Set<NodeId> neighbours() {
        return circuits.in(cluster).stream()
                .map(mux -> requireNonNull(mux.connection.peer()))
                .limit(Descriptor.MAX_NEIGHBOURS)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Schedules a new descriptor. Every node must verify it, so in a large cluster changes are batched for longer. */
    public void linksChanged() {
        if (!changePending) {
            changePending = true;
            publishAfter(Duration.ofMillis(Math.min(30_000, 100 + 20L * nodes.size())));
        }
    }

    private void publishAfter(Duration delay) {
        publishing.cancel();
        publishing = context.schedule(delay, () -> {
            changePending = false;
            byte[] value = new Descriptor(context.nodeKey().verifyingKey(), relays, neighbours(), exits).toBytes();
            ask(
                    new StaticCommand.Put(
                            TARGET,
                            RecordName.shared(ReservedRecords.DESCRIPTOR, ""),
                            WriteOptions.PLAIN.signedWith(WriteOptions.NODE_KEY).expiringAfter(LIFETIME),
                            0,
                            value),
                    reply -> {
                        if (!changePending) {
                            publishAfter(reply instanceof Reply.Failed ? RETRY : RENEWAL);
                        }
                    });
        });
    }

    public void close() {
        closed = true;
    }

    @Override
    public boolean writable() {
        return true;
    }

    @Override
    public void send(Event event) {
        if (event instanceof Event.Changed change) {
            load(change.record().name());
        }
    }

    public void offerExits(List<String> subnets) {
        exits = subnets;
        linksChanged();
    }

    /** The links between other nodes that both nodes' descriptors list, each link once. */
    public Stream<Json> remoteLinks() {
        NodeId self = context.nodeKey().verifyingKey().nodeId();
        return nodes.entrySet().stream()
                .flatMap(node -> node.getValue().neighbours().stream()
                        .filter(other -> node.getKey().compareTo(other) < 0
                                && !other.equals(self)
                                && !node.getKey().equals(self))
                        .filter(other -> Optional.ofNullable(nodes.get(other))
                                .filter(told -> told.neighbours().contains(node.getKey()))
                                .isPresent())
                        .map(other -> new Json()
                                .put("cluster", cluster)
                                .put("from", node.getKey())
                                .put("to", other)));
    }
}

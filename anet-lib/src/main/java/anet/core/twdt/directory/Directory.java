package anet.core.twdt.directory;

import static java.util.Objects.requireNonNull;

import anet.base.Json;
import anet.command.Command;
import anet.command.Event;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.core.twdt.circuit.CircuitTable;
import anet.crypto.VerifyingKey;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import anet.packet.Services;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.record.ReservedRecords;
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
 * module.
 */
public final class Directory implements Client {
    static final Target TARGET = new Target("", Services.DESCRIPTORS);

    private static final RecordFilter FILTER = new RecordFilter(null, ReservedRecords.DESCRIPTOR, "", "");
    private static final int MAX_NODES = 20_000;

    /** Limits the links and exits of all descriptors together. Neighbours' descriptors are kept even beyond it. */
    private static final int MAX_ENTRIES = 200_000;

    public final String cluster;
    public final Map<NodeId, Descriptor> nodes = new LinkedHashMap<>();
    public final OwnDescriptor own;
    private final CoreModule.Context context;
    private final CircuitTable circuits;
    private Runnable listener = () -> {};
    private int entries;
    private boolean loaded;
    private boolean closed;

    public Directory(
            CoreModule.Context context,
            CircuitTable circuits,
            String cluster,
            boolean relays,
            List<String> exits,
            boolean proxies) {
        this.context = context;
        this.circuits = circuits;
        this.cluster = cluster;
        this.own = new OwnDescriptor(context, this, relays, exits, proxies);
    }

    /** Sets who is told when a descriptor or one of this node's links has changed. */
    public void onChange(Runnable given) {
        listener = given;
    }

    void changed() {
        listener.run();
    }

    /** Whether the descriptors that were on the disk at the start have been read. */
    public boolean isLoaded() {
        return loaded;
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
            Reply.Page page = reply instanceof Reply.Page found ? found : new Reply.Page(List.of(), new byte[0]);
            page.records().forEach(record -> load(record.name()));
            if (page.cursor().length > 0) {
                list(page.cursor());
            } else if (page.records().isEmpty()) {
                finishLoading();
            } else {
                // Reads are answered in order, so this one comes after all the others.
                ask(new StaticCommand.Get(TARGET, page.records().get(0).name(), 0), last -> finishLoading());
            }
        });
    }

    private void finishLoading() {
        loaded = true;
        changed();
    }

    private void load(RecordName name) {
        VerifyingKey key = name.publisher();
        if (key != null) {
            ask(new StaticCommand.Get(TARGET, name, 0), reply -> {
                Descriptor old = nodes.remove(key.nodeId());
                entries -= old == null ? 0 : old.entries();
                try {
                    if (reply instanceof Reply.Value found) {
                        keep(Descriptor.read(key, found.info().version(), found.value()));
                    }
                } catch (MalformedException e) {
                    context.dropped("badDescriptor", 1);
                }
                changed();
            });
        }
    }

    private void keep(Descriptor descriptor) {
        NodeId node = descriptor.key().nodeId();
        if (descriptor.key().equals(context.nodeKey().verifyingKey())) {
            own.stored(descriptor);
        }
        if ((nodes.size() < MAX_NODES && entries + descriptor.entries() <= MAX_ENTRIES)
                || neighbours().contains(node)) {
            nodes.put(node, descriptor);
            entries += descriptor.entries();
        } else {
            context.dropped("surplusDescriptor", 1);
        }
    }

    void ask(Command command, Consumer<Reply> then) {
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

    boolean isDialled(NodeId neighbour) {
        return circuits.to(cluster, neighbour)
                .filter(mux -> mux.connection.isOutgoing())
                .isPresent();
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

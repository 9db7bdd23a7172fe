package anet.core.twdt.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.module.CoreModule;
import anet.module.Storage;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * The few neighbours that this node uses as the first relay of its chains, in the order of preference. Each new one risks
 * being a spy, so they last across restarts, and an earlier one is used again as soon as it is back.
 */
public final class Guards {
    /** The table that maps a cluster to its guards' ids. */
    public static final String TABLE = "guards";

    private static final int MAX_COUNT = 3;
    private static final Duration REPLACEMENT_INTERVAL = Duration.ofMinutes(10);

    private final CoreModule.Context context;
    private final Storage storage;
    private final byte[] key;
    private final List<NodeId> nodes = new ArrayList<>();
    private boolean loaded;
    private long replaceableNanos;

    Guards(CoreModule.Context context, Storage storage, String cluster) {
        this.context = context;
        this.storage = storage;
        this.replaceableNanos = context.steadyNanos();
        this.key = cluster.getBytes(UTF_8);
        storage.submit(
                tables -> Objects.requireNonNullElse(tables.get(TABLE).get(key), new byte[0]),
                saved -> {
                    for (ByteReader in = new ByteReader(saved); in.remaining() >= NodeId.BYTES; ) {
                        nodes.add(NodeId.read(in));
                    }
                    loaded = true;
                },
                this::failed);
    }

    private void failed(AnetException error) {
        loaded = true;
        context.log().warn("cannot remember the first relays: {}", error.getMessage());
    }

    boolean isLoaded() {
        return loaded;
    }

    List<NodeId> all() {
        return List.copyOf(nodes);
    }

    /** When guards fail, a full list takes a new one only now and then. */
    boolean mayUse(NodeId node) {
        return nodes.contains(node) || nodes.size() < MAX_COUNT || context.steadyNanos() - replaceableNanos >= 0;
    }

    /** Adds a guard. It takes the place of those that are gone for good, or else of the last if the list is full. */
    void use(NodeId node, Predicate<NodeId> isGone) {
        if (nodes.contains(node)) {
            return;
        }
        nodes.removeIf(isGone);
        if (nodes.size() >= MAX_COUNT) {
            nodes.remove(nodes.size() - 1);
            replaceableNanos = context.steadyNanos() + REPLACEMENT_INTERVAL.toNanos();
        }
        nodes.add(node);
        ByteWriter saved = new ByteWriter();
        nodes.forEach(guard -> saved.raw(guard.toBytes()));
        storage.submit(
                tables -> {
                    tables.get(TABLE).put(key, saved.toBytes());
                    return true;
                },
                done -> {},
                this::failed);
    }
}

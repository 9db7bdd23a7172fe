package anet.core.staticdata.sync;

import static java.util.Objects.requireNonNull;

import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.module.Connection;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Asks one neighbour whether it holds certain records, for clients that wait until a record is replicated. One request
 * is outstanding at a time; further items are collected for the next request.
 */
final class ReplicaProbe {
    private final Connection connection;
    private final Map<Item, List<Consumer<NodeId>>> waiting = new LinkedHashMap<>();
    private @Nullable Map<Item, List<Consumer<NodeId>>> asked;

    ReplicaProbe(Connection connection) {
        this.connection = connection;
    }

    /** If too many questions are waiting, this question is dropped: the caller asks again anyway. */
    void ask(Item item, Consumer<NodeId> ifHeld) {
        if (waiting.size() < SyncMessage.MAX_ITEMS) {
            List<Consumer<NodeId>> listeners = waiting.computeIfAbsent(item, unused -> new ArrayList<>());
            if (listeners.size() < SyncMessage.MAX_ITEMS) {
                listeners.add(ifHeld);
            }
        }
        proceed();
    }

    void answered(List<Item> held) {
        Map<Item, List<Consumer<NodeId>>> answered = asked;
        if (answered == null) {
            throw new MalformedException("it says what it holds without being asked");
        }
        asked = null;
        held.forEach(item -> answered.getOrDefault(item, List.of())
                .forEach(listener -> listener.accept(requireNonNull(connection.peer()))));
        proceed();
    }

    private void proceed() {
        if (asked == null && !waiting.isEmpty()) {
            asked = new LinkedHashMap<>(waiting);
            waiting.clear();
            new SyncMessage.WhichHeld(List.copyOf(asked.keySet())).sendTo(connection);
        }
    }
}

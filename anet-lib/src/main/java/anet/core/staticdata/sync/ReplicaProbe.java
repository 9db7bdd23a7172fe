package anet.core.staticdata.sync;

import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.module.Connection;
import anet.packet.MalformedException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Asks one neighbour whether it holds certain records, for clients that wait until a record is replicated. One request
 * is outstanding at a time; further items are collected for the next request.
 */
public final class ReplicaProbe {
    private static final int MAX_WAITING_ITEMS = 8 * SyncMessage.MAX_ITEMS;

    private record Query(List<Item> items, Consumer<Boolean> then) {}

    private final Connection connection;
    private final Queue<Query> waiting = new ArrayDeque<>();
    private List<Query> asked = List.of();
    private int waitingItems;

    ReplicaProbe(Connection connection) {
        this.connection = connection;
    }

    /**
     * Reports whether the neighbour holds all the items, of which there are at most {@link SyncMessage#MAX_ITEMS}. If too many
     * are waiting, or the link ends, nothing is reported: the caller asks again anyway.
     */
    public void ask(List<Item> items, Consumer<Boolean> then) {
        if (items.isEmpty()) {
            then.accept(true);
        } else if (waitingItems < MAX_WAITING_ITEMS) {
            waiting.add(new Query(items, then));
            waitingItems += items.size();
            proceed();
        }
    }

    void answered(List<Item> held) {
        List<Query> answered = asked;
        if (answered.isEmpty()) {
            throw new MalformedException("it says what it holds without being asked");
        }
        asked = List.of();
        Set<Item> all = new HashSet<>(held);
        answered.forEach(query -> query.then.accept(all.containsAll(query.items)));
        proceed();
    }

    private void proceed() {
        if (asked.isEmpty() && !waiting.isEmpty()) {
            asked = new ArrayList<>();
            Set<Item> items = new LinkedHashSet<>();
            while (!waiting.isEmpty() && items.size() + waiting.element().items.size() <= SyncMessage.MAX_ITEMS) {
                Query query = waiting.remove();
                waitingItems -= query.items.size();
                items.addAll(query.items);
                asked.add(query);
            }
            new SyncMessage.WhichHeld(List.copyOf(items)).sendTo(connection);
        }
    }
}

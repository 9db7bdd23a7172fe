package anet.core.staticdata.sync;

import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Range;
import anet.module.Connection;
import anet.packet.MalformedException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Runs set reconciliation with one neighbour: it asks about ever smaller ranges to find the records that the neighbour
 * holds and this node lacks, and passes their items to the {@link RecordFetcher}.
 */
final class RangeReconciler {
    /** Ranges are explored depth first, so with an honest neighbour the open questions stay far below this limit. */
    private static final int MAX_OPEN_QUESTIONS = 65_536;

    private final Replica replica;
    private final Connection connection;
    private final RecordFetcher fetcher;
    private final Deque<SyncMessage.Question> questions = new ArrayDeque<>();
    private boolean wanted;
    private boolean asking;
    private boolean comparing;
    private boolean closed;

    RangeReconciler(Replica replica, Connection connection, RecordFetcher fetcher) {
        this.replica = replica;
        this.connection = connection;
        this.fetcher = fetcher;
    }

    /** Starts over from the whole set, once the round that is under way has ended. */
    void reconcile() {
        wanted = true;
        proceed();
    }

    boolean busy() {
        return asking || comparing || wanted || !questions.isEmpty();
    }

    void close() {
        closed = true;
    }

    void proceed() {
        if (closed || asking || comparing || !fetcher.hasRoom()) {
            return;
        }
        if (questions.isEmpty() && wanted) {
            wanted = false;
            questions.add(new SyncMessage.Question(Range.ALL, false));
        }
        List<SyncMessage.Question> next = new ArrayList<>();
        int weight = 0;
        while (!questions.isEmpty() && weight + questions.element().weight() <= SyncMessage.MAX_WEIGHT) {
            weight += questions.element().weight();
            next.add(questions.pop());
        }
        if (!next.isEmpty()) {
            asking = true;
            new SyncMessage.Ask(next).sendTo(connection);
        }
    }

    void answered(SyncMessage.Answer answer) {
        if (!asking || questions.size() > MAX_OPEN_QUESTIONS) {
            throw new MalformedException("it answers what was not asked");
        }
        asking = false;
        comparing = true;
        fetcher.offered(answer.items());
        replica.store.read(
                transaction -> Reconciliation.followUp(transaction.items(replica.cluster), answer.summaries()),
                this::compared,
                error -> {
                    replica.storeFailed(error);
                    compared(List.of());
                });
    }

    private void compared(List<SyncMessage.Question> further) {
        comparing = false;
        for (int index = further.size() - 1; index >= 0; index--) {
            questions.push(further.get(index));
        }
        proceed();
    }
}

package anet.core.staticdata.client;

import anet.base.Failure;
import anet.base.Units;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.sync.Replica;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.NodeId;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Answers a client that waits until enough neighbours hold a record. It polls the neighbours, with exponential backoff,
 * until the count is reached or the timeout passes.
 */
final class ReplicaWait {
    private static final long FIRST_PAUSE_MILLIS = 10;
    private static final long LONGEST_PAUSE_MILLIS = 500;

    private final CoreModule.Context context;
    private final Store store;
    private final Function<String, Replica> replicas;
    private final Request request;
    private final StaticCommand.AwaitReplicas command;
    private final ClientCommandQueue queue;
    private final long startNanos;
    private final Set<NodeId> holders = new HashSet<>();
    private @Nullable Item item;
    private long pauseMillis = FIRST_PAUSE_MILLIS;
    private boolean ended;

    ReplicaWait(
            CoreModule.Context context,
            Store store,
            Function<String, Replica> replicas,
            Request request,
            ClientCommandQueue queue) {
        this.context = context;
        this.store = store;
        this.replicas = replicas;
        this.request = request;
        this.command = (StaticCommand.AwaitReplicas) request.command();
        this.queue = queue;
        this.startNanos = context.steadyNanos();
    }

    void ask() {
        if (ended || queue.isClosed()) {
            return;
        }
        List<String> clusters =
                context.clustersOf(request.group(), command.target().service());
        store.read(
                transaction -> Optional.ofNullable(
                                transaction.best(clusters, command.target().service(), command.name()))
                        .map(Item::of),
                current -> {
                    if (current.isEmpty()) {
                        end(new Reply.Failed(Failure.NOT_FOUND.because("there is no record " + command.name())));
                    } else {
                        ask(clusters, current.get());
                    }
                },
                error -> end(new Reply.Failed(error)));
    }

    private void ask(List<String> clusters, Item current) {
        if (!current.equals(item)) {
            item = current;
            holders.clear();
        }
        long leftMillis = command.timeoutMillis() - TimeUnit.NANOSECONDS.toMillis(context.steadyNanos() - startNanos);
        if (holders.size() >= command.count()) {
            end(Reply.DONE);
        } else if (leftMillis <= 0) {
            end(new Reply.Failed(Failure.TIMED_OUT.because(
                    "the record is stored here, but after "
                            + Units.formatDuration(Duration.ofMillis(command.timeoutMillis())) + " only "
                            + holders.size() + " of " + command.count() + " neighbours hold it",
                    "it goes on spreading; 'anetctl peers' shows the links")));
        } else {
            clusters.forEach(cluster -> replicas.apply(cluster).askWhoHolds(current, holder -> held(current, holder)));
            context.schedule(Duration.ofMillis(Math.min(pauseMillis, leftMillis)), this::ask);
            pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
        }
    }

    private void held(Item asked, NodeId holder) {
        if (asked.equals(item) && holders.add(holder) && holders.size() >= command.count()) {
            end(Reply.DONE);
        }
    }

    private void end(Reply reply) {
        ended = true;
        request.reply(reply);
    }
}

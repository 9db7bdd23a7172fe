package anet.core.query.question;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Event;
import anet.command.SendQueries;
import anet.core.call.CallArguments;
import anet.module.Client;
import anet.module.CoreModule;
import anet.packet.Aep;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives questions to this node's clients that have offered to answer, and signs and sends what they reply. */
final class Responders {
    /** A client that leaves this many unanswered gets no more, and its node is silent for those. */
    private static final int MAX_UNANSWERED = 1024;

    private record Pending(Client client, long expiryNanos, Answer.Signer signer) {}

    private final CoreModule.Context context;
    private final Subscriptions subscriptions;
    private final Map<String, Pending> pending = new HashMap<>();
    private final Map<Client, Integer> counts = new HashMap<>();

    Responders(CoreModule.Context context, Subscriptions subscriptions) {
        this.context = context;
        this.subscriptions = subscriptions;
    }

    void deliver(String cluster, Question question, Consumer<Aep> back) {
        int service = question.packet().service();
        subscriptions.saw(question.topic());
        List<Client> clients = context.groups().stream()
                .filter(group -> context.clustersOf(group, service).contains(cluster))
                .flatMap(group -> context.listeners(group, service).stream())
                .distinct()
                .filter(client -> subscriptions.takesQuestion(client, question.topic()))
                .limit(Answer.MAX_COUNT)
                .toList();
        if (clients.isEmpty()) {
            new Answer.Signer(context.nodeKey(), question, 0, 1, back).send(Answer.NOBODY, 0, new byte[0]);
        }
        for (int index = 0; index < clients.size(); index++) {
            Client client = clients.get(index);
            if (!client.writable() || counts.getOrDefault(client, 0) == MAX_UNANSWERED) {
                context.dropped("questionListenerBusy", 1);
                continue;
            }
            String id = HexFormat.of().toHexDigits(context.random().nextLong());
            counts.merge(client, 1, Integer::sum);
            pending.put(
                    id,
                    new Pending(
                            client,
                            context.steadyNanos() + question.lifetime().toNanos(),
                            new Answer.Signer(context.nodeKey(), question, index, clients.size(), back)));
            client.send(new Event.Question(
                    id,
                    Instant.ofEpochMilli(context.wallMillis()).plus(question.lifetime()),
                    question.topic(),
                    new Event.Query(service, question.packet().data().rest())));
        }
    }

    void answer(CallArguments arguments) throws AnetException {
        int exitCode = (int) arguments.number("exitCode", 0, 255);
        byte[] data = arguments.data();
        Pending asked = take(arguments.json().text("id"));
        if (asked == null) {
            throw Failure.NOT_FOUND.because("that question has expired, or has been answered");
        }
        boolean whole = data.length <= SendQueries.MAX_QUERY_BYTES;
        asked.signer.send(
                whole ? Answer.WHOLE : Answer.TRUNCATED,
                exitCode,
                whole ? data : Arrays.copyOf(data, SendQueries.MAX_QUERY_BYTES));
    }

    private @Nullable Pending take(String id) {
        Pending taken = pending.remove(id);
        if (taken != null) {
            counts.computeIfPresent(taken.client, (client, count) -> count == 1 ? null : count - 1);
        }
        return taken;
    }

    private List<Pending> takeAll(Predicate<Pending> test) {
        return pending.entrySet().stream()
                .filter(entry -> test.test(entry.getValue()))
                .map(Map.Entry::getKey)
                .toList()
                .stream()
                .map(id -> requireNonNull(take(id)))
                .toList();
    }

    void gone(Client client) {
        if (counts.containsKey(client)) {
            takeAll(asked -> asked.client.equals(client))
                    .forEach(asked -> asked.signer.send(Answer.NOBODY, 0, new byte[0]));
        }
    }

    void tick() {
        takeAll(asked -> context.steadyNanos() - asked.expiryNanos > 0);
    }
}

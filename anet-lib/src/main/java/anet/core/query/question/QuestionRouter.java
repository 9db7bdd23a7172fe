package anet.core.query.question;

import static java.util.Objects.requireNonNull;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Floods questions, and carries answers back. Each node notes the link that a question first came from, and passes its
 * answers to that link. So no node learns more of the asker than a direction. Questions do not cross bridges.
 */
final class QuestionRouter {
    private static final int FIRST_VERSION = 3;
    private static final int MAX_ROUTES_PER_LINK = 4096;
    private static final int MAX_QUESTIONS_PER_SECOND = 4096;
    private static final int MAX_QUEUED_BYTES_PER_LINK = 16 << 20;
    private static final int MAX_QUEUED_BYTES = 32 << 20;
    private static final int OVERHEAD_BYTES = 64;

    private final class Link {
        final Connection connection;

        /** The questions that came from this link, oldest first, and when each expires. */
        final Map<String, Long> routes = new LinkedHashMap<>();

        final Queue<Aep> queue = new ArrayDeque<>();
        long bytes;
        int questionsThisSecond;

        Link(Connection connection) {
            this.connection = connection;
        }

        void send(Aep packet) {
            int cost = packet.size() + OVERHEAD_BYTES;
            if (bytes + cost > MAX_QUEUED_BYTES_PER_LINK || queuedBytes + cost > MAX_QUEUED_BYTES) {
                context.dropped("questionOverflow", 1);
                return;
            }
            queue.add(packet);
            account(cost);
            drain();
        }

        void drain() {
            while (!queue.isEmpty() && connection.writable(Connection.Lane.QUERY)) {
                Aep packet = queue.remove();
                account(-packet.size() - OVERHEAD_BYTES);
                connection.send(Connection.Lane.QUERY, packet);
            }
        }

        void account(long change) {
            bytes += change;
            queuedBytes += change;
        }
    }

    private final CoreModule.Context context;
    private final Map<Connection, Link> links = new LinkedHashMap<>();
    private long queuedBytes;

    QuestionRouter(CoreModule.Context context) {
        this.context = context;
    }

    void opened(Connection connection) {
        links.put(connection, new Link(connection));
    }

    void lost(Connection connection) {
        queuedBytes -= requireNonNull(links.remove(connection)).bytes;
    }

    void writable(Connection connection) {
        requireNonNull(links.get(connection)).drain();
    }

    /** Counts a new question from a link, and returns whether the link is within its rate. */
    boolean admit(Connection from) {
        return ++requireNonNull(links.get(from)).questionsThisSecond <= MAX_QUESTIONS_PER_SECOND;
    }

    /** Notes the way back, and returns what sends an answer along it. */
    Consumer<Aep> routeBack(Connection from, Question question) {
        Link link = requireNonNull(links.get(from));
        link.routes.put(
                question.id(), context.steadyNanos() + question.lifetime().toNanos());
        if (link.routes.size() > MAX_ROUTES_PER_LINK) {
            link.routes.remove(link.routes.keySet().iterator().next());
        }
        return answer -> {
            if (link.equals(links.get(from))) {
                link.send(answer);
            }
        };
    }

    /** @param from null for this node's own question */
    void flood(String cluster, @Nullable Connection from, Question question) {
        for (Link link : links.values()) {
            if (link.connection.cluster().equals(cluster)
                    && !link.connection.equals(from)
                    && link.connection.protocolVersion() >= FIRST_VERSION) {
                link.send(question.packet());
            }
        }
    }

    /** Passes an answer towards the asker. One whose question is unknown or has expired is dropped. */
    void passBack(Connection from, String question, Aep answer) {
        for (Link link : links.values()) {
            if (link.routes.containsKey(question)
                    && link.connection.cluster().equals(from.cluster())
                    && !link.connection.equals(from)) {
                link.send(answer);
                return;
            }
        }
        context.dropped("lateAnswer", 1);
    }

    /** Runs once a second. */
    void tick() {
        long now = context.steadyNanos();
        for (Link link : links.values()) {
            link.questionsThisSecond = 0;
            link.routes.values().removeIf(expiry -> now - expiry > 0);
        }
    }
}

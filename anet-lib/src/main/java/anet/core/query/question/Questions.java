package anet.core.query.question;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.Units;
import anet.command.Call;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.core.call.CallArguments;
import anet.core.call.MemberDirectory;
import anet.core.call.NodeQuestions;
import anet.crypto.Sha256;
import anet.module.Client;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.Request;
import anet.module.Timer;
import anet.packet.Aep;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import anet.packet.PacketType;
import anet.packet.Services;
import anet.packet.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The part of the {@code query} module that handles questions: those of clients, of other modules, and from links. */
public final class Questions implements NodeQuestions {
    private static final int MAX_OPEN_PER_CLIENT = 64;

    /** A question in an envelope makes every member flood an answer. */
    private static final int MAX_ENVELOPES_PER_SECOND = 32;

    /** After its timeout, a question's answers wait this long for the client. */
    private static final Duration FETCH_TIME = Duration.ofHours(1);

    /**
     * Nodes before version 3 pass on no question, but they flood a channel's lookup with whatever follows it. So a question
     * or an answer can cross them behind a lookup for nobody: a nonce and a tag that are all zeros.
     */
    private static final byte[] ENVELOPE = new byte[16 + Sha256.BYTES];

    /** What questions need from the flood of queries. */
    public interface Flood {
        boolean hasSeen(String cluster, long id);

        void see(String cluster, long id);

        /** Floods a query with the lookup's format tag, in that cluster alone. */
        void sendLookup(String cluster, int service, byte[] data);
    }

    /** @param clusters where the question was asked, and so where its answers may come from */
    private record Asked(List<String> clusters, Consumer<Answer> answers) {}

    private record Open(AnswerCollector collector, Timer timer) {}

    private final CoreModule.Context context;
    private final Flood flood;
    private final QuestionRouter router;
    private final Responders responders;
    private final Map<String, Asked> asked = new HashMap<>();
    private final Map<String, Open> open = new HashMap<>();
    private Responder nodeResponder = Responder.NONE;
    private long count;
    private int envelopesThisSecond;

    public Questions(CoreModule.Context context, Subscriptions subscriptions, Flood flood) {
        this.context = context;
        this.flood = flood;
        this.router = new QuestionRouter(context);
        this.responders = new Responders(context, subscriptions);
    }

    public NodeQuestions register(Register register) {
        nodeResponder = register.responder();
        return this;
    }

    /** Returns whether the call is about questions. */
    public boolean command(Request request, Call call) throws AnetException {
        switch (call.name()) {
            case "query.ask" -> askForClient(request, new CallArguments(call));
            case "query.answers" -> fetch(request, call.argument());
            case "query.answer" -> {
                responders.answer(new CallArguments(call));
                request.reply(Reply.DONE);
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private void askForClient(Request request, CallArguments arguments) throws AnetException {
        String topic = arguments.json().text("topic");
        byte[] data = arguments.data();
        Duration timeout = Duration.ofMillis(arguments.number("timeoutMillis", 10_000, Long.MAX_VALUE));
        if (!topic.isEmpty()) {
            Topics.check(topic);
        }
        if (data.length > SendQueries.MAX_QUERY_BYTES) {
            throw SendQueries.tooLarge();
        } else if (timeout.isZero() || timeout.compareTo(Question.MAX_LIFETIME) > 0) {
            throw Failure.INVALID.because(
                    "a question's timeout must be above 0, and at most " + Units.formatDuration(Question.MAX_LIFETIME));
        } else if (openOf(request.client()).size() >= MAX_OPEN_PER_CLIENT) {
            throw Failure.REFUSED.because("a client may have at most " + MAX_OPEN_PER_CLIENT + " questions open");
        }
        Question question = Question.of(context.random(), arguments.service(), timeout, topic, data);
        List<String> clusters = new ArrayList<>(context.clustersOf(request.group(), arguments.service()));
        clusters.retainAll(context.destinations(request.group(), question.packet()));
        open(request, question, clusters, MemberDirectory.of(context::call));
    }

    private void open(Request request, Question question, List<String> clusters, MemberDirectory directory) {
        if (directory.isStarting(clusters)) {
            context.schedule(Duration.ofMillis(100), () -> open(request, question, clusters, directory));
            return;
        }
        AnswerCollector collector = new AnswerCollector(request.client(), directory, clusters);
        String id = question.id();
        open.put(id, new Open(collector, context.schedule(question.lifetime(), () -> {
            open.put(id, new Open(collector, context.schedule(FETCH_TIME, () -> close(id))));
            asked.remove(id);
            collector.timeOut();
            closeIfFinished(id);
        })));
        asked.put(id, new Asked(clusters, answer -> {
            if (!collector.add(answer)) {
                context.dropped("answerOverflow", 1);
            }
            closeIfFinished(id);
        }));
        request.reply(new Reply.Text(new Json().put("id", id).toString()));
        clusters.forEach(cluster -> spread(cluster, null, question, answer -> arrived(cluster, Answer.parse(answer))));
    }

    private void fetch(Request request, Json arguments) throws AnetException {
        String id = arguments.text("id");
        Open question = open.get(id);
        if (question == null || !question.collector.client.equals(request.client())) {
            throw Failure.NOT_FOUND.because("this client has no such question open");
        } else if (arguments.flag("stop")) {
            close(id);
            request.reply(Reply.DONE);
        } else {
            question.collector.fetch(request);
            closeIfFinished(id);
        }
    }

    private List<String> openOf(Client client) {
        return open.entrySet().stream()
                .filter(entry -> entry.getValue().collector.client.equals(client))
                .map(Map.Entry::getKey)
                .toList();
    }

    private void closeIfFinished(String id) {
        Open question = open.get(id);
        if (question != null && question.collector.isFinished()) {
            close(id);
        }
    }

    private void close(String id) {
        asked.remove(id);
        Open question = open.remove(id);
        if (question != null) {
            question.timer.cancel();
            question.collector.timeOut();
        }
    }

    @Override
    public void ask(
            String cluster, byte[] data, int viaService, Duration lifetime, BiConsumer<NodeId, byte[]> answers) {
        Question question = Question.of(context.random(), Services.CONTROL, lifetime, "", data);
        String id = question.id();
        asked.put(
                id,
                new Asked(
                        List.of(cluster), answer -> answers.accept(answer.key().nodeId(), answer.data())));
        context.schedule(lifetime, () -> asked.remove(id));
        if (viaService == 0) {
            spread(cluster, null, question, answer -> arrived(cluster, Answer.parse(answer)));
        } else {
            sendInEnvelope(cluster, viaService, question.packet());
            answerAsNode(cluster, question, answer -> {
                arrived(cluster, Answer.parse(answer));
                // The one member whose answer was not flooded would be known as the asker.
                sendInEnvelope(cluster, viaService, answer);
            });
        }
    }

    /** Handles a packet of the type {@link PacketType#QUESTION} or {@link PacketType#ANSWER}. */
    public void packet(Connection from, Aep packet) {
        if (packet.type() == PacketType.ANSWER) {
            Answer answer = Answer.parse(packet);
            if (!arrived(from.cluster(), answer)) {
                router.passBack(from, answer.question(), packet);
            }
            return;
        }
        Question question = Question.parse(packet);
        if (flood.hasSeen(from.cluster(), question.shortId())) {
            return;
        } else if (router.admit(from)) {
            spread(from.cluster(), from, question, router.routeBack(from, question));
        } else {
            context.dropped("questionFlood", 1);
        }
    }

    private void spread(String cluster, @Nullable Connection from, Question question, Consumer<Aep> back) {
        // A node that shares two clusters with the asker answers once.
        boolean first = context.clusters().stream().noneMatch(any -> flood.hasSeen(any, question.shortId()));
        flood.see(cluster, question.shortId());
        boolean forNodes = question.packet().service() > Services.LAST;
        if (!forNodes || answerAsNode(cluster, question, back)) {
            router.flood(cluster, from, question);
        }
        if (!forNodes && first) {
            count++;
            responders.deliver(cluster, question, back);
        }
    }

    /** Returns whether the question may go on. */
    private boolean answerAsNode(String cluster, Question question, Consumer<Aep> back) {
        Answer.Signer signer = new Answer.Signer(context.nodeKey(), question, 0, 1, back);
        return nodeResponder.asked(
                cluster, question.packet().data().rest(), data -> signer.send(Answer.WHOLE, 0, data));
    }

    /** Returns whether the answer is to a question of this node. */
    private boolean arrived(String cluster, Answer answer) {
        Asked own = asked.get(answer.question());
        if (own == null || !own.clusters.contains(cluster)) {
            return false;
        } else if (answer.isAuthentic()) {
            own.answers.accept(answer);
        } else {
            context.dropped("badAnswer", 1);
        }
        return true;
    }

    private void sendInEnvelope(String cluster, int service, Aep packet) {
        flood.sendLookup(
                cluster,
                service,
                new ByteWriter().raw(ENVELOPE).raw(packet.bytes()).toBytes());
    }

    /** Whether a query is a lookup that carries a question or an answer. */
    public static boolean isEnvelope(Aep query) {
        return query.format().value() == PacketType.LOOKUP.value()
                && query.data().remaining() > ENVELOPE.length
                && Arrays.equals(query.data().raw(ENVELOPE.length), ENVELOPE);
    }

    /** Handles an envelope that has come from a link, and returns whether it may go on. */
    public boolean openEnvelope(String cluster, Aep query) {
        try {
            Aep packet = Aep.parse(new ByteReader(query.data().rest(), ENVELOPE.length).rest());
            int service = query.service();
            if (packet.type() == PacketType.ANSWER) {
                arrived(cluster, Answer.parse(packet));
                return true;
            }
            if (++envelopesThisSecond > MAX_ENVELOPES_PER_SECOND) {
                context.dropped("questionFlood", 1);
                return false;
            }
            return answerAsNode(cluster, Question.parse(packet), answer -> sendInEnvelope(cluster, service, answer));
        } catch (MalformedException e) {
            // The neighbour may be of an earlier version, and have passed it on unread.
            context.dropped("badQuestion", 1);
            return false;
        }
    }

    public void opened(Connection connection) {
        router.opened(connection);
    }

    public void lost(Connection connection) {
        router.lost(connection);
    }

    public void writable(Connection connection) {
        router.writable(connection);
    }

    public void gone(Client client) {
        responders.gone(client);
        openOf(client).forEach(this::close);
    }

    /** Runs once a second. */
    public void tick() {
        envelopesThisSecond = 0;
        router.tick();
        responders.tick();
    }

    /** How many different questions of clients have passed this node. */
    public long count() {
        return count;
    }
}

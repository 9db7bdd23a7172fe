package anet.sdk;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.Units;
import anet.command.Anonymous;
import anet.command.Command;
import anet.command.Reply;
import anet.command.SendOnTopic;
import anet.command.SendQueries;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.command.WriteOptions;
import anet.packet.Topics;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;

/**
 * Sends queries, reads and writes records, and gives access to channels on one service number that the client has
 * registered (see {@link AnetClient#register}). Commands take effect in the order in which they are given. A method
 * that returns a future blocks only while a few MiB of commands are unanswered; callbacks on such a future must not
 * block.
 */
public final class Service {
    /** The number of hops that lets a query reach the whole cluster. */
    public static final int EVERYWHERE = SendQueries.EVERYWHERE;

    static final int PIECE_BYTES = 512 << 10;
    private static final int BATCH_BYTES = 256 << 10;

    /** Takes the records of a listing one by one. */
    @FunctionalInterface
    public interface RecordVisitor {
        void visit(RecordInfo record) throws IOException;
    }

    private final DaemonConnection connection;
    private final Target target;
    private final boolean anonymous;
    private final String topic;

    Service(DaemonConnection connection, Target target) {
        this(connection, target, false, "");
    }

    private Service(DaemonConnection connection, Target target, boolean anonymous, String topic) {
        this.topic = topic;
        this.connection = connection;
        this.target = target;
        this.anonymous = anonymous;
    }

    /**
     * Returns a view of this service whose queries, puts and deletes go through a proxy chain, or else fail with
     * {@link Failure#REFUSED}.
     */
    public Service anonymously() {
        return new Service(connection, target, true, topic);
    }

    /** Returns a view of this service whose queries and questions have a topic, such as {@code deploy.web}. */
    public Service onTopic(String given) throws AnetException {
        Topics.check(given);
        return new Service(connection, target, anonymous, given);
    }

    /** Opens and accepts two-way channels on this service. */
    public ChannelService channels() {
        return new ChannelService(connection, target);
    }

    private Command outgoing(ServiceCommand command) {
        return anonymous ? new Anonymous(command) : command;
    }

    /** Floods one query, and returns when the node has taken it. */
    public void send(byte[] query) throws AnetException {
        Futures.await(sendAsync(List.of(query), EVERYWHERE));
    }

    /**
     * Floods one query without waiting. It is written at once if the node has taken all earlier ones, and otherwise
     * together with those that pile up meanwhile. The call blocks only while the cluster holds this client back.
     *
     * @throws AnetException also if an earlier query has failed. This one is then not sent, nor were those
     *     that followed the failed one in the same write; later writes were.
     */
    public void sendAsync(byte[] query) throws AnetException {
        if (query.length > SendQueries.MAX_QUERY_BYTES) {
            throw SendQueries.tooLarge();
        }
        connection.gatherer.add(this, query.clone());
    }

    /** Returns when the node has taken all that this client gave to {@link #sendAsync(byte[])}, or throws the first failure. */
    public void flush() throws AnetException {
        connection.gatherer.flush(connection.timeout);
    }

    boolean sendsLike(Service other) {
        return target.equals(other.target) && anonymous == other.anonymous && topic.equals(other.topic);
    }

    Command sending(List<byte[]> queries, int hops) {
        SendQueries batch = new SendQueries(target, hops, queries);
        return outgoing(topic.isEmpty() ? batch : new SendOnTopic(topic, batch));
    }

    /** Floods queries in order, each as far as {@code hops}. The future completes when the node has taken them all. */
    public CompletableFuture<Void> sendAsync(List<byte[]> queries, int hops) throws AnetException {
        new SendQueries(target, hops, queries).check();
        List<CompletableFuture<Reply>> batches = new ArrayList<>();
        int start = 0;
        int bytes = 0;
        for (int end = 1; end <= queries.size(); end++) {
            bytes += queries.get(end - 1).length;
            if (end == queries.size() || end - start == SendQueries.MAX_PAYLOADS || bytes >= BATCH_BYTES) {
                batches.add(connection.submit(sending(queries.subList(start, end), hops)));
                start = end;
                bytes = 0;
            }
        }
        return CompletableFuture.allOf(batches.toArray(CompletableFuture<?>[]::new));
    }

    /** Floods a question of up to 64 KiB, and collects the answers for at most the timeout, which is up to an hour. */
    public Answers ask(byte[] question, Duration timeout) throws IOException {
        if (anonymous) {
            throw Failure.INVALID.because("a question cannot go through a proxy chain");
        } else if (question.length > SendQueries.MAX_QUERY_BYTES) {
            throw SendQueries.tooLarge();
        }
        Json argument = new Json()
                .put("service", target.service())
                .put("topic", topic)
                .put("timeoutMillis", timeout.toMillis())
                .put("base64", Base64.getEncoder().encodeToString(question));
        return new Answers(
                connection,
                target.group(),
                connection
                        .call(target.group(), "query.ask", argument, AnetClient.REPLY_TIMEOUT)
                        .text("id"));
    }

    /** Stores a record, and returns when it is on this node's disk. */
    public RecordInfo put(RecordName name, byte[] value) throws AnetException {
        return Futures.await(putAsync(name, value, WriteOptions.PLAIN));
    }

    /** Like {@link #put}, without waiting. Puts that are in flight together share one write to the disk. */
    public CompletableFuture<RecordInfo> putAsync(RecordName name, byte[] value, WriteOptions options)
            throws AnetException {
        try (Upload upload = upload()) {
            upload.write(value, 0, value.length);
            return upload.commit(name, options);
        }
    }

    /** Starts a put whose value is written as a stream, and so need not fit in memory. */
    public Upload upload() {
        return new Upload(connection, target, this::outgoing);
    }

    /**
     * Reads this node's copy of a record, so no other node learns of the read. A missing record fails with
     * {@link Failure#NOT_FOUND}.
     */
    public byte[] get(RecordName name) throws IOException {
        try (Download value = download(name)) {
            return value.readAllBytes();
        }
    }

    /** Like {@link #get}, for a value that need not fit in memory. */
    public Download download(RecordName name) throws AnetException {
        name.check();
        return new Download(connection, target, name);
    }

    /** Deletes a record on all nodes. A missing record fails with {@link Failure#NOT_FOUND}. */
    public void delete(RecordName name) throws AnetException {
        Futures.await(deleteAsync(name, WriteOptions.PLAIN));
    }

    /** Like {@link #delete}, without waiting. A signed record needs its key in the options. */
    public CompletableFuture<RecordInfo> deleteAsync(RecordName name, WriteOptions options) throws AnetException {
        name.check();
        return connection
                .submit(outgoing(new StaticCommand.Delete(target, name, options)))
                .thenApply(reply -> ((Reply.Value) reply).info());
    }

    /**
     * Waits until {@code count} neighbours have this node's version of the record on disk, or fails with
     * {@link Failure#TIMED_OUT}.
     */
    public void awaitReplicas(RecordName name, int count, Duration timeout) throws AnetException {
        name.check();
        if (anonymous) {
            throw Failure.INVALID.because("asking neighbours about a record would tell them who wrote it");
        }
        if (count < 0 || count > 0xFFFF) {
            throw Failure.INVALID.because("a number of replicas is between 0 and 65535");
        }
        call(new StaticCommand.AwaitReplicas(target, name, count, timeout.toMillis()));
    }

    /**
     * Asks every member whether it holds this node's version of a record. With an empty secondary key, the latest release of a folder of
     * that name counts too. It returns once all live members have answered, or after the timeout.
     */
    public List<Holding> where(RecordName name, Duration timeout) throws IOException {
        return survey(name, false, timeout);
    }

    /** Waits until no member {@link Holding#isLacking lacks} the record or the release, or fails with {@link Failure#TIMED_OUT} and names those that do. */
    public void awaitAll(RecordName name, Duration timeout) throws IOException {
        List<String> lacking = survey(name, true, timeout).stream()
                .filter(Holding::isLacking)
                .map(member -> member.label() + " ("
                        + (member.reason().isEmpty() ? member.state().name().toLowerCase(Locale.ROOT) : member.reason())
                        + ")")
                .toList();
        if (!lacking.isEmpty()) {
            throw Failure.TIMED_OUT.because(
                    "it is stored here, but after " + Units.formatDuration(timeout) + " these members lack it: "
                            + String.join(", ", lacking),
                    "it goes on spreading; 'anetctl static where' shows how far");
        }
    }

    private List<Holding> survey(RecordName name, boolean all, Duration timeout) throws IOException {
        name.check();
        if (anonymous) {
            throw Failure.INVALID.because("asking members about a record would tell them who wrote it");
        }
        Json argument = new Json()
                .put("service", target.service())
                .put("publisher", name.publisher())
                .put("primary", name.primary())
                .put("secondary", name.secondary())
                .put("all", all)
                .put("timeoutMillis", timeout.toMillis());
        return connection.call(target.group(), "static.where", argument, null).list("members", Json.class).stream()
                .map(Holding::new)
                .toList();
    }

    /** Visits the matching records in the order of their keys, a page in memory at a time. */
    public void list(RecordFilter filter, RecordVisitor visitor) throws IOException {
        list(filter, false, visitor);
    }

    /**
     * Visits the matching records in the order of their keys.
     *
     * @param withDeleted whether deleted and expired records are visited too, as {@link RecordInfo#deleted}
     */
    public void list(RecordFilter filter, boolean withDeleted, RecordVisitor visitor) throws IOException {
        filter.check();
        byte[] cursor = {};
        do {
            Reply.Page page = (Reply.Page) call(new StaticCommand.ListRecords(target, filter, withDeleted, cursor));
            for (RecordInfo record : page.records()) {
                visitor.visit(record);
            }
            cursor = page.cursor();
        } while (cursor.length > 0);
    }

    /** Ends what {@link AnetClient#watch} began with the same filter. */
    public void stopWatching(RecordFilter filter) throws AnetException {
        call(new StaticCommand.Watch(target, filter, false));
    }

    /** The group and the service, as a command names them. */
    public Target target() {
        return target;
    }

    /** Sends a command for which this class has no method. */
    public CompletableFuture<Reply> submit(StaticCommand command) throws AnetException {
        return connection.submit(command);
    }

    private Reply call(Command command) throws AnetException {
        return Futures.await(connection.submit(command));
    }
}

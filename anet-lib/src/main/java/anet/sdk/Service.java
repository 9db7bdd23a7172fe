package anet.sdk;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Anonymous;
import anet.command.Command;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.command.WriteOptions;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A registered service. Commands take effect in the order in which they are given. A method that returns a future
 * blocks only while a few MiB are unanswered; callbacks on such a future must not block.
 */
public final class Service {
    /** As a number of hops: the whole cluster. */
    public static final int EVERYWHERE = SendQueries.EVERYWHERE;

    static final int PIECE_BYTES = 512 << 10;
    private static final int BATCH_BYTES = 256 << 10;

    /** Takes the records of a listing one by one. */
    @FunctionalInterface
    public interface RecordVisitor {
        void visit(RecordInfo record) throws IOException;
    }

    private final DaemonConnection link;
    private final Target target;
    private final boolean anonymous;

    Service(DaemonConnection link, Target target) {
        this(link, target, false);
    }

    private Service(DaemonConnection link, Target target, boolean anonymous) {
        this.link = link;
        this.target = target;
        this.anonymous = anonymous;
    }

    /** The same service, but its queries, puts and deletes go down a proxy chain, or fail with {@link Failure#REFUSED}. */
    public Service anonymously() {
        return new Service(link, target, true);
    }

    /** Opens and accepts two-way channels on this service. */
    public ChannelService channels() {
        return new ChannelService(link, target);
    }

    private Command outgoing(ServiceCommand command) {
        return anonymous ? new Anonymous(command) : command;
    }

    /** Floods one query, and returns when the node has taken it. */
    public void send(byte[] query) throws AnetException {
        Futures.await(sendAsync(List.of(query), EVERYWHERE));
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
                batches.add(link.submit(outgoing(new SendQueries(target, hops, queries.subList(start, end)))));
                start = end;
                bytes = 0;
            }
        }
        return CompletableFuture.allOf(batches.toArray(CompletableFuture<?>[]::new));
    }

    /** Stores a record, and returns when it is on this node's disk. */
    public RecordInfo put(RecordName name, byte[] value) throws AnetException {
        return Futures.await(putAsync(name, value, WriteOptions.PLAIN));
    }

    /** Like {@link #put}, without waiting. Puts that are on their way together share one write to the disk. */
    public CompletableFuture<RecordInfo> putAsync(RecordName name, byte[] value, WriteOptions options)
            throws AnetException {
        try (Upload upload = upload()) {
            upload.write(value, 0, value.length);
            return upload.commit(name, options);
        }
    }

    /** For a value that is not in memory. */
    public Upload upload() {
        return new Upload(link, target, this::outgoing);
    }

    /** Reads this node's copy, which tells nobody. A missing record is {@link Failure#NOT_FOUND}. */
    public byte[] get(RecordName name) throws IOException {
        try (Download value = download(name)) {
            return value.readAllBytes();
        }
    }

    /** Like {@link #get}, for a value that need not fit in memory. */
    public Download download(RecordName name) throws AnetException {
        name.check();
        return new Download(link, target, name);
    }

    /** Deletes a record everywhere. A missing record is {@link Failure#NOT_FOUND}. */
    public void delete(RecordName name) throws AnetException {
        Futures.await(deleteAsync(name, WriteOptions.PLAIN));
    }

    /** Like {@link #delete}, without waiting. A signed record needs its key in the options. */
    public CompletableFuture<RecordInfo> deleteAsync(RecordName name, WriteOptions options) throws AnetException {
        name.check();
        return link.submit(outgoing(new StaticCommand.Delete(target, name, options)))
                .thenApply(reply -> ((Reply.Value) reply).info());
    }

    /** Returns when that many neighbours have this node's version of the record on disk; else {@link Failure#TIMED_OUT}. */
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

    /** Visits the matching records in the order of their keys, a page in memory at a time. */
    public void list(RecordFilter filter, RecordVisitor visitor) throws IOException {
        list(filter, false, visitor);
    }

    /** @param withDeleted whether deleted and expired records are visited too, as {@link RecordInfo#deleted} */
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

    private Reply call(Command command) throws AnetException {
        return Futures.await(link.submit(command));
    }
}

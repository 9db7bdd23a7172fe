package anet.core.staticdata.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.chunk.ValueContent;
import anet.core.staticdata.pack.ChunkWriter;
import anet.core.staticdata.protocol.RecordPackets;
import anet.core.staticdata.release.Releases;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreTransaction;
import anet.crypto.SigningKey;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.PacketType;
import anet.packet.Services;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.ReservedRecords;
import anet.record.StaticRecord;
import anet.record.manifest.Manifest;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One put or delete by a client. The constructor validates it on the event loop; a store transaction then checks its
 * conditions against the stored record, chooses its version and stores it.
 */
final class RecordWrite {
    private static final long BLUR_MILLIS = Duration.ofMinutes(2).toMillis();

    private final Store store;
    private final WriteOptions options;
    private final @Nullable SigningKey key;
    private final @Nullable AnonymousVersions versions;
    private final RecordInfo requested;
    private final byte[] body;
    /** The clusters that the client reads. */
    private final List<String> readClusters;
    /** The clusters that the record goes to. */
    private final List<String> destinations;

    RecordWrite(
            CoreModule.Context context,
            Store store,
            Request request,
            RecordName given,
            WriteOptions options,
            @Nullable ValueContent content)
            throws IOException {
        this(context, store, request, given, options, content, null);
    }

    /**
     * @param content null for a delete
     * @param versions null unless the write is anonymous
     */
    RecordWrite(
            CoreModule.Context context,
            Store store,
            Request request,
            RecordName given,
            WriteOptions options,
            @Nullable ValueContent content,
            @Nullable AnonymousVersions versions)
            throws IOException {
        this.store = store;
        this.options = options;
        this.versions = versions;
        given.check();
        int service = ((ServiceCommand) request.command()).target().service();
        boolean asNode = service > Services.LAST && options.key().equals(WriteOptions.NODE_KEY);
        key = options.key().isEmpty() ? null : asNode ? context.nodeKey() : context.signingKey(options.key());
        if (options.local() && versions != null) {
            throw Failure.INVALID.because("a local change is never sent, so cannot be anonymous");
        }
        RecordName name = key == null ? given : new RecordName(key.verifyingKey(), given.primary(), given.secondary());
        boolean needsKey = !options.local() && !(request.command() instanceof StaticCommand.StageFiles);
        if (given.publisher() != null && (key == null ? needsKey : !given.equals(name))) {
            throw Failure.REFUSED.because("record " + given + " can be changed only with its publisher's key");
        }
        if (options.lifeMillis() > Duration.ofDays(36_500).toMillis()
                || (options.lifeMillis() > 0 && (options.local() || content == null))) {
            throw Failure.INVALID.because(
                    "an expiry is at most 100 years away, and is not for a local change or a delete");
        }
        long now = context.wallMillis();
        // To the millisecond, these times would show how far the author's clock is off, and descriptors show that for
        // every node.
        long version = versions != null ? now - context.random().nextLong(BLUR_MILLIS) : now;
        long expiresMillis = now
                + options.lifeMillis()
                + (versions != null
                        ? context.random().nextLong(1 + Math.min(BLUR_MILLIS, options.lifeMillis() / 10))
                        : 0);
        ValueContent value = content == null ? ValueContent.inline(new byte[0]) : content;
        body = value.body();
        requested = new RecordInfo(
                service,
                name,
                Math.max(1, version),
                value.size(),
                value.sha256(),
                options.lifeMillis() == 0 ? null : Instant.ofEpochMilli(expiresMillis),
                content == null,
                options.local(),
                options.attributes());
        store.declined.check(service, name, Failure.REFUSED);
        if (ReservedRecords.isUndefined(requested)) {
            throw Failure.REFUSED.because("service " + service + " is reserved for the protocol's own records");
        }
        readClusters = context.clustersOf(request.group(), service);
        destinations = options.local()
                ? readClusters
                : context.destinations(
                        request.group(),
                        context.hasFilter()
                                ? RecordPackets.of(StaticRecord.of(requested, body, null))
                                : Aep.of(Aip.of(PacketType.RECORD, service, new byte[0]), 0));
    }

    /**
     * The outcome of a write before anything is stored: either a refusal without a record, or the record and the reply
     * to send once it is stored.
     *
     * @param unchanged whether the version stays the same, as for a local change or a put of what is already stored
     */
    record Proposal(Reply reply, @Nullable StaticRecord record, boolean unchanged) {}

    Proposal propose(StoreTransaction transaction) throws IOException {
        StaticRecord known = transaction.best(destinations, requested.service(), requested.name());
        if (options.mustExist() || options.local() || options.requiredVersion() > 0 || requested.deleted()) {
            StaticRecord seen = transaction.visible(readClusters, requested.service(), requested.name());
            boolean hiddenOnly =
                    requested.deleted() && !options.local() && known != null && known.isLive(transaction.now);
            if (seen == null || known == null || !(seen.isLive(transaction.now) || hiddenOnly)) {
                return new Proposal(
                        RecordReads.missing(transaction, readClusters, requested.service(), requested.name(), "--sign"),
                        null,
                        false);
            }
            if (options.requiredVersion() > 0 && seen.info().version() != options.requiredVersion()) {
                return new Proposal(
                        new Reply.Failed(Failure.REFUSED.because("record " + requested.name() + " has version "
                                + seen.info().version() + ", not " + options.requiredVersion())),
                        null,
                        false);
            }
        }
        // A write over a release's file must be later than the release, which may be later than the file's record.
        StaticRecord manifest = known == null || known.release().isNone()
                ? null
                : transaction.best(destinations, requested.service(), Manifest.nameOf(requested.name()));
        StaticRecord record =
                record(known, manifest == null ? 0 : manifest.info().version(), transaction.now);
        return new Proposal(
                new Reply.Value(record.info(), new byte[0]),
                record,
                known != null && record.info().version() == known.info().version());
    }

    /** The record as it is staged for a release. */
    StaticRecord unsigned() throws AnetException {
        if (options.local()
                || options.lifeMillis() > 0
                || options.mustExist()
                || !Manifest.fits(requested.name().primary())
                || Manifest.isNameOfOne(requested.name())) {
            throw Failure.INVALID.because(
                    "a release cannot be local, expiring or conditional, and its primary key must leave room for its manifest's");
        }
        return StaticRecord.of(requested, body, null);
    }

    /** Stages the put for a release, or if it brings the manifest, publishes the release. */
    void stage(Releases releases, Client client, Consumer<Reply> then) throws IOException {
        StaticRecord unsigned = unsigned();
        if (requested.name().secondary().isEmpty()) {
            releases.commit(client, unsigned, options.key(), destinations, then);
        } else {
            releases.stage(
                    client,
                    List.of(unsigned),
                    () -> then.accept(new Reply.Value(requested, new byte[0])),
                    error -> then.accept(new Reply.Failed(error)));
        }
    }

    Reply decide(StoreTransaction transaction) throws IOException {
        Proposal proposal = propose(transaction);
        StaticRecord record = proposal.record;
        if (record == null) {
            return proposal.reply;
        }
        if (!transaction.hasValue(ChunkStore.PRIVATE, record)) {
            return new Reply.Failed(ChunkWriter.storeReplaced());
        }
        if (options.local()
                ? !requested.deleted() && !transaction.makeRoom(record.bytes().length)
                : !transaction.store(destinations, record)) {
            return new Reply.Failed(store.overQuota());
        }
        if (proposal.unchanged) {
            transaction.setLocal(readClusters, record);
        }
        return proposal.reply;
    }

    private StaticRecord record(@Nullable StaticRecord known, long release, long now) {
        if (known == null) {
            return atLeast(requested.version());
        }
        RecordInfo old = known.info();
        if (options.local()) {
            return StaticRecord.of(
                    new RecordInfo(
                            requested.service(),
                            requested.name(),
                            old.version(),
                            requested.size(),
                            requested.sha256(),
                            old.expires(),
                            requested.deleted(),
                            true,
                            requested.attributes()),
                    body,
                    null);
        }
        boolean same = known.isLive(now)
                && requested.expires() == null
                && old.equals(requested.withVersion(old.version()))
                && Arrays.equals(known.body(), body);
        return same ? known : atLeast(Math.max(requested.version(), Math.max(old.version(), release) + 1));
    }

    private StaticRecord atLeast(long version) {
        return StaticRecord.of(
                requested.withVersion(versions == null ? version : versions.next(requested.name(), version)),
                body,
                key);
    }
}

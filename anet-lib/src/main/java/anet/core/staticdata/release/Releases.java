package anet.core.staticdata.release;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.pack.ChunkWriter;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.store.FolderIndex;
import anet.core.staticdata.store.StoreTransaction;
import anet.crypto.SigningKey;
import anet.module.Client;
import anet.module.CoreModule;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.ReleaseTag;
import anet.record.StaticRecord;
import anet.record.manifest.Manifest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Publishes releases. A client stages the files that have changed, and then the manifest. Storing the manifest is the one
 * step that makes the release; a {@link Checkout} follows it, whether or not the client stays.
 */
public final class Releases {
    private static final int RETRY_TICKS = 5;

    private static final class Staging {
        final Set<FolderId> folders = new HashSet<>();

        /** Whether files have been staged since the last commit. */
        boolean uncommitted;

        @Nullable
        AnetException failure;

        /** The noted failure, once; else the given error. */
        AnetException causeOf(AnetException error) {
            AnetException cause = requireNonNullElse(failure, error);
            failure = null;
            return cause;
        }
    }

    private final CoreModule.Context context;
    private final Packs packs;
    private final HistorySweeper sweeper;

    /** For each folder that this node has published, its latest checkout. */
    private final Map<FolderId, Checkout> checkouts = new HashMap<>();

    private final Set<FolderId> due = new LinkedHashSet<>();

    /** The folders whose commit or checkout is running, once for each run. */
    private final List<FolderId> running = new ArrayList<>();

    private final Map<Client, Staging> staging = new HashMap<>();
    private boolean loaded;
    private int pausedTicks;
    private String lastError = "";

    /** @param shrank runs when history has been dropped */
    public Releases(CoreModule.Context context, Packs packs, Runnable shrank) {
        this.context = context;
        this.packs = packs;
        this.sweeper = new HistorySweeper(context, packs, this::foldersInUse, shrank);
        packs.store.read(
                Releases::load,
                all -> {
                    loaded = true;
                    all.forEach(checkout -> checkouts.putIfAbsent(checkout.id(), checkout));
                    due.addAll(checkouts.keySet());
                    tick();
                },
                this::warn);
    }

    private static List<Checkout> load(StoreTransaction transaction) throws IOException {
        List<Checkout> all = new ArrayList<>();
        transaction
                .table(StoreTransaction.PUBLISHED)
                .scan(new byte[1], new byte[] {-1}, (key, row) -> all.add(Checkout.read(key, row)));
        return all;
    }

    /** The folders whose staged files are still needed. */
    private Predicate<FolderId> foldersInUse() {
        Set<FolderId> inUse = new HashSet<>(due);
        inUse.addAll(running);
        staging.values().forEach(client -> inUse.addAll(client.folders));
        return loaded ? inUse::contains : folder -> true;
    }

    /** @param files unsigned records of one folder, whose chunks are pinned until a callback runs */
    public void stage(Client client, List<StaticRecord> files, Runnable staged, Consumer<AnetException> failed) {
        if (files.isEmpty()) {
            staged.run();
            return;
        }
        Staging own = staging.computeIfAbsent(client, unused -> new Staging());
        own.uncommitted = true;
        own.folders.add(
                FolderId.of(files.get(0).info().service(), files.get(0).info().name()));
        packs.store.write(
                transaction -> stage(transaction, files), refusal -> refusal.ifPresentOrElse(failed, staged), failed);
    }

    private Optional<AnetException> stage(StoreTransaction transaction, List<StaticRecord> files) throws IOException {
        for (StaticRecord file : files) {
            if (!transaction.hasValue(ChunkStore.PRIVATE, file)) {
                return Optional.of(ChunkWriter.storeReplaced());
            } else if (!transaction.makeRoom(file.bytes().length)) {
                return Optional.of(packs.store.overQuota());
            }
            transaction.retained.stage(file);
        }
        return Optional.empty();
    }

    /** Notes why files were lost after the client had got its reply, so that its commit can name the cause. */
    public void stagingFailed(Client client, AnetException error) {
        staging.computeIfAbsent(client, unused -> new Staging()).failure = error;
    }

    /**
     * @param draft an unsigned record with the folder's name and the manifest as its value
     * @param then gets the manifest's record, once the checkout is done
     */
    public void commit(Client client, StaticRecord draft, String keyName, List<String> clusters, Consumer<Reply> then)
            throws IOException {
        FolderId id = FolderId.of(draft.info().service(), draft.info().name());
        SigningKey key = signingKey(keyName);
        Staging own = staging.getOrDefault(client, new Staging());
        record Committed(RecordInfo manifest, Checkout checkout) {}
        Consumer<Reply> finish = reply -> {
            running.remove(id);
            then.accept(reply);
        };
        running.add(id);
        packs.store.writeAlone(
                null,
                transaction -> {
                    RecordInfo given = draft.info();
                    RecordInfo info = new RecordInfo(
                            id.service(),
                            id.nameOf(""),
                            nextVersion(new StoredFolder(transaction, clusters, id), draft),
                            given.size(),
                            given.sha256(),
                            null,
                            false,
                            false,
                            Attributes.NONE);
                    transaction.storeCounted(clusters, StaticRecord.of(info, draft.body(), key));
                    Checkout checkout =
                            new Checkout(id, ReleaseTag.of(info.version(), info.sha256()), keyName, clusters);
                    checkout.save(transaction);
                    return new Committed(info, checkout);
                },
                committed -> {
                    own.uncommitted = false;
                    own.failure = null;
                    checkouts.put(id, committed.checkout);
                    checkOut(
                            committed.checkout,
                            key,
                            () -> finish.accept(new Reply.Value(committed.manifest, new byte[0])),
                            error -> finish.accept(new Reply.Failed(error.about(
                                    "the release is stored, and will be sent once its files can be written"))));
                },
                error -> finish.accept(new Reply.Failed(own.causeOf(error))));
    }

    private @Nullable SigningKey signingKey(String name) throws IOException {
        return name.isEmpty() ? null : context.signingKey(name);
    }

    /** Checks that the node has every file, and returns a version above all that the release is to replace. */
    private static long nextVersion(StoredFolder folder, StaticRecord draft) throws IOException {
        if (!folder.transaction().hasValue(ChunkStore.PRIVATE, draft)) {
            throw ChunkWriter.storeReplaced();
        }
        StaticRecord previous = folder.transaction()
                .best(folder.clusters(), folder.id().service(), folder.id().nameOf(""));
        long known = previous == null ? 0 : previous.info().version();
        for (FolderWalk walk = new FolderWalk(folder, draft, ReleaseTag.NONE, false, new byte[0]); walk.next(); ) {
            if (walk.lacksContent()) {
                throw Failure.FAILED.because(
                        "this node does not have the file '" + walk.path + "' of the release",
                        "nothing was changed; try again when it has arrived");
            }
            FolderIndex.Row row = walk.row;
            if (row != null) {
                known = Math.max(
                        known,
                        row.plain() != null && walk.entry != null
                                ? row.version()
                                : row.release().release());
            }
        }
        return Math.max(draft.info().version(), known + 1);
    }

    private void checkOut(Checkout checkout, @Nullable SigningKey key, Runnable done, Consumer<AnetException> failed) {
        new CheckoutRun(context, packs, checkout, key, error -> {
                    if (error == null) {
                        sweeper.sweepSoon();
                        done.run();
                    } else {
                        due.add(checkout.id());
                        pausedTicks = RETRY_TICKS;
                        failed.accept(error);
                    }
                })
                .proceed();
    }

    /** Is told of each record that has been stored. */
    public void stored(StaticRecord record) {
        if (!record.release().isNone() || Manifest.isNameOfOne(record.info().name())) {
            sweeper.sweepSoon();
        }
        Checkout checkout = checkouts.isEmpty()
                ? null
                : checkouts.get(
                        FolderId.of(record.info().service(), record.info().name()));
        if (checkout != null && checkout.isDisturbedBy(record)) {
            due.add(checkout.id());
        }
    }

    public void gone(Client client) {
        Staging own = staging.remove(client);
        if (own != null && own.uncommitted) {
            // Its files count against the quota, which the next publish may need.
            sweeper.sweepNow();
        } else if (own != null) {
            sweeper.sweepSoon();
        }
    }

    public void tick() {
        sweeper.tick();
        pausedTicks = Math.max(0, pausedTicks - 1);
        for (FolderId id : List.copyOf(due)) {
            if (pausedTicks == 0 && !running.contains(id)) {
                due.remove(id);
                repeat(requireNonNull(checkouts.get(id)));
            }
        }
    }

    private void repeat(Checkout checkout) {
        try {
            SigningKey key = signingKey(checkout.keyName());
            if (!Objects.equals(
                    key == null ? null : key.verifyingKey(),
                    checkout.id().name().publisher())) {
                throw Failure.FAILED.because("the key '" + checkout.keyName() + "' has been replaced");
            }
            running.add(checkout.id());
            checkOut(checkout, key, () -> running.remove(checkout.id()), error -> {
                running.remove(checkout.id());
                warn(error);
            });
        } catch (IOException withoutKey) {
            warn(AnetException.of(withoutKey).about(checkout.id().name().toString()));
        }
    }

    private void warn(AnetException error) {
        if (!lastError.equals(error.getMessage())) {
            lastError = error.getMessage();
            context.log().warn("cannot write the files of a release: {}", lastError);
        }
    }
}

package anet.folder;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.WriteOptions;
import anet.config.Home;
import anet.crypto.VerifyingKey;
import anet.packet.FormatTag;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.record.Release;
import anet.record.manifest.FileEntry;
import anet.record.manifest.KeptRelease;
import anet.record.manifest.Manifest;
import anet.sdk.Service;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A folder that is published under one primary key, as a series of releases. Each file of the latest release is also a
 * record, with its path as the secondary key. Where a method takes a release, 0 stands for its default.
 */
public final class PublishedFolder {
    private final FolderClient client;
    private final FolderListener listener;

    private PublishedFolder(FolderClient client, FolderListener listener) {
        this.client = client;
        this.listener = listener;
    }

    /**
     * The shared folder of that key, which any member may publish.
     *
     * @param home the node's home, where locks and the stamps of files are kept
     */
    public static PublishedFolder of(Service service, Home home, String primary) throws AnetException {
        RecordName name = RecordName.shared(primary, "");
        name.check();
        return new PublishedFolder(new FolderClient(service, home, name, WriteOptions.PLAIN), new FolderListener() {});
    }

    /** The folder of the same primary key that this key signs, for reading. */
    public PublishedFolder publishedBy(VerifyingKey publisher) {
        return with(publisher, WriteOptions.PLAIN);
    }

    /** The folder of the same primary key that the home's key of this name signs, for reading and writing. */
    public PublishedFolder signedWith(String keyName) throws IOException {
        return with(new PublicKeys(client.home()).ofKey(keyName), WriteOptions.PLAIN.signedWith(keyName));
    }

    private PublishedFolder with(VerifyingKey publisher, WriteOptions signing) {
        return new PublishedFolder(
                new FolderClient(
                        client.service(),
                        client.home(),
                        new RecordName(publisher, client.name().primary(), ""),
                        signing),
                listener);
    }

    /** The same folder, with a listener for warnings and progress. */
    public PublishedFolder reportingTo(FolderListener given) {
        return new PublishedFolder(client, given);
    }

    /** The filters with which a watch learns of every change of this folder. */
    public List<RecordFilter> filters() {
        return Stream.of(client.name(), Manifest.nameOf(client.name()))
                .limit(Manifest.fits(client.name().primary()) ? 2 : 1)
                .map(name -> new RecordFilter(name.publisher(), name.primary(), null, ""))
                .toList();
    }

    /** Makes a local folder the next release, entirely or not at all. If nothing has changed, it makes none. */
    public FolderResult publish(Path folder, PublishOptions options) throws IOException {
        if (options.keep < 1 || options.keep > Manifest.MAX_KEEP) {
            throw Failure.INVALID.because("--keep must be between 1 and " + Manifest.MAX_KEEP);
        }
        Manifest.checkMessage(options.message);
        Closeable lock = client.lock();
        try (lock) {
            return new Publisher(client, folder, options, listener).run();
        }
    }

    /**
     * Moves a local folder to a complete release. While the latest is still arriving, it leaves the folder alone, and fails
     * with {@link Failure#NOT_FOUND} if the folder has never had one.
     */
    public FolderResult mirror(Path folder, MirrorOptions options) throws IOException {
        return new Mirror(client, folder, options, listener).run();
    }

    /** The releases that are kept, newest first. If there is none, it fails with {@link Failure#NOT_FOUND}. */
    public List<Release> history() throws IOException {
        return kept().stream().map(KeptRelease::release).toList();
    }

    private List<KeptRelease> kept() throws IOException {
        List<KeptRelease> history = client.releases();
        if (history.isEmpty()
                || (history.get(0).release().files() == 0
                        && client.manifest(history.get(0)).header().keep() == 0)) {
            throw Failure.NOT_FOUND.because(
                    "there is no release of " + client.name(),
                    client.nothingPublished().hint());
        }
        return history;
    }

    private KeptRelease select(List<KeptRelease> history, long id, int byDefault) throws AnetException {
        if (id == 0 && byDefault >= history.size()) {
            throw Failure.NOT_FOUND.because("no release of " + client.name() + " is kept from before the latest");
        }
        return id == 0
                ? history.get(byDefault)
                : history.stream()
                        .filter(kept -> kept.release().id() == id)
                        .findFirst()
                        .orElseThrow(() -> client.noSuchRelease(id));
    }

    /** Whether this node has every file of a release; by default, of the latest. */
    public boolean isComplete(long release) throws IOException {
        return isComplete(select(kept(), release, 0));
    }

    private boolean isComplete(KeptRelease release) throws AnetException {
        return !release.sha256().isEmpty()
                && client.survey(release, false, true).missing().isEmpty();
    }

    /** What differs between two releases; by default, between the one before the latest and the latest. */
    public List<Change> diff(long from, long to) throws IOException {
        List<KeptRelease> history = kept();
        return Change.between(
                client.manifest(select(history, from, 1)).entries(),
                client.manifest(select(history, to, 0)).entries());
    }

    /** A file as a release has it. The stream gives the value as it is stored, and checks its hash at the end. */
    public record StoredFile(long size, List<FormatTag> formats, InputStream value) {}

    /** Opens a file of a release; by default, of the latest. */
    public StoredFile open(long release, String path) throws IOException {
        KeptRelease kept = select(kept(), release, 0);
        FileEntry file = client.manifest(kept).entries().get(path);
        if (file == null || file.kind() != FileEntry.Kind.FILE) {
            throw Failure.NOT_FOUND.because(
                    "release " + kept.release().id() + " of " + client.name() + " has no file '" + path + "'");
        }
        return new StoredFile(
                file.size(), file.formats(), client.read(List.of(file)).next());
    }

    /**
     * Publishes an earlier release again, by default the one before the latest, and returns the new release's id.
     *
     * @param message empty for one that names the earlier release
     */
    public long rollBack(long release, String message) throws IOException {
        Manifest.checkMessage(message);
        Closeable lock = client.lock();
        try (lock) {
            List<KeptRelease> history = kept();
            KeptRelease earlier = select(history, release, 1);
            if (!isComplete(earlier)) {
                throw client.incomplete(earlier.release().id());
            }
            Map<String, FileEntry> entries = client.manifest(earlier).entries();
            entries.values().removeIf(entry -> entry.kind() == FileEntry.Kind.DELETED);
            Manifest.Header latest = client.manifest(history.get(0)).header();
            return client.commit(
                    entries.values(),
                    message.isEmpty() ? "rollback to " + earlier.release().id() : message,
                    latest.keep(),
                    history,
                    latest);
        }
    }

    /** Deletes the folder's files and its history on every node. It cannot be undone. */
    public void unpublish() throws IOException {
        Closeable lock = client.lock();
        try (lock) {
            Map<String, FileEntry> entries = new HashMap<>();
            client.survey(null, false, false).plain().stream()
                    .filter(record -> !record.deleted())
                    .map(record -> record.name().secondary())
                    .forEach(path -> entries.put(path, FileEntry.withoutContent(path, FileEntry.Kind.DELETED, 0, 0)));
            if (entries.isEmpty()) {
                kept();
            }
            client.commit(entries.values(), "", 0, List.of(), null);
        }
    }
}

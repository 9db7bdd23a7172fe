package anet.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Streams;
import anet.command.WriteOptions;
import anet.crypto.Sha256;
import anet.folder.local.FileStamp;
import anet.folder.local.HashingOutput;
import anet.folder.local.StampCache;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.manifest.FileEntry;
import anet.sdk.Futures;
import anet.sdk.Service;
import anet.sdk.Upload;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Gives the node those files of a publish that it does not have, and reads no more than it must to find them. */
final class FileStager {
    final Service service;

    /** Whether the last run used another transform, or other recipients. */
    final boolean settingsChanged;

    private final FolderClient client;
    private final SourceTree source;
    private final StampCache cache;
    private final PublishOptions options;
    private final boolean forRelease;
    private final FolderListener listener;
    private final Queue<Future<RecordInfo>> unanswered = new ArrayDeque<>();
    private final byte[] buffer = new byte[Streams.BUFFER_BYTES];
    private boolean stagedAny;

    /** @param forRelease if false, each file is put as a plain record */
    FileStager(
            FolderClient client,
            SourceTree source,
            StampCache cache,
            PublishOptions options,
            boolean forRelease,
            FolderListener listener) {
        this.service = options.anonymous ? client.service().anonymously() : client.service();
        this.client = client;
        this.source = source;
        this.cache = cache;
        this.options = options;
        this.forRelease = forRelease;
        this.listener = listener;
        String settings = HexFormat.of().formatHex(Sha256.of(options.encoderSettings.getBytes(UTF_8)));
        settingsChanged = !List.of("", settings).contains(cache.noted("transform"));
        if (!cache.noted("transform").equals(settings)) {
            cache.entries.values().removeIf(entry -> !entry.stamp().isFolder());
            cache.note("transform", settings);
        }
    }

    long bytesToRead() {
        long bytes = 0;
        for (Map.Entry<String, FileStamp> found : source.stamps.entrySet()) {
            bytes += found.getValue().kind() == FileEntry.Kind.FILE && !isUnchanged(found.getKey(), found.getValue())
                    ? found.getValue().size()
                    : 0;
        }
        return bytes;
    }

    private boolean isUnchanged(String path, FileStamp stamp) {
        StampCache.Entry cached = cache.entries.get(path);
        return !options.checksum && cached != null && cached.stamp().matches(stamp);
    }

    /**
     * Returns the file's entry, or null if it has gone or was rewritten while it was read.
     *
     * @param stored what the node has at that path, if it may be used again
     */
    @Nullable
    FileEntry stage(String path, FileStamp scanned, @Nullable FileEntry stored, List<AnetException> problems)
            throws IOException {
        StampCache.Entry cached = cache.entries.get(path);
        boolean comparable = stored != null
                && stored.kind() == FileEntry.Kind.FILE
                && stored.formats().equals(options.formats)
                && (forRelease || attributesOf(stored).equals(attributesOf(entry(path, scanned, 0, ""))));
        FileEntry old = comparable ? stored : null;
        boolean isCached = old != null && cached != null && cached.stored().equals(old.content());
        if (old != null && isCached && isUnchanged(path, scanned)) {
            return entry(path, scanned, old.size(), old.content());
        }
        long now = System.currentTimeMillis();
        FileStamp stamp = FileStamp.of(source.root.resolve(path));
        if (stamp == null || stamp.kind() != FileEntry.Kind.FILE) {
            return null;
        }
        FileStamp provable = FileStamp.isRecent(stamp.changedNanos(), now) ? FileStamp.UNKNOWN : stamp;
        // Encrypting a file twice gives different bytes, so only the cache can tell that it is the same.
        String oldHash = old == null
                ? null
                : options.encoder == null
                        ? (old.size() == stamp.size() ? old.content() : null)
                        : isCached ? requireNonNull(cached).plain() : null;
        if (old != null && oldHash != null) {
            try (SourceFile file = new SourceFile(source, path, stamp, listener)) {
                if (oldHash.equals(file.finish())) {
                    cache.put(path, new StampCache.Entry(provable, old.content(), oldHash, false));
                    return entry(path, stamp, old.size(), old.content());
                }
            }
        }
        FileEntry entry = options.dryRun ? entry(path, stamp, stamp.size(), "") : upload(path, stamp, provable);
        if (entry == null) {
            problems.add(Failure.FAILED.because(
                    "left " + source.root.resolve(path) + " as it was: it changed while it was being published"));
        }
        return entry;
    }

    private @Nullable FileEntry upload(String path, FileStamp stamp, FileStamp provable) throws IOException {
        try (SourceFile file = new SourceFile(source, path, stamp, listener);
                Upload upload = service.upload()) {
            HashingOutput encoded = null;
            if (options.encoder == null) {
                for (int count = file.read(buffer); count >= 0; count = file.read(buffer)) {
                    upload.write(buffer, 0, count);
                }
            } else {
                encoded = new HashingOutput(upload);
                options.encoder.encode(file, encoded);
            }
            String sha256 = file.finish();
            if (sha256 == null) {
                return null;
            }
            FileEntry entry = encoded == null
                    ? entry(path, stamp, stamp.size(), sha256)
                    : entry(path, stamp, encoded.size, encoded.sha256());
            WriteOptions write = client.signing().withAttributes(attributesOf(entry));
            unanswered.add(
                    forRelease ? upload.stage(client.nameOf(path), write) : upload.commit(client.nameOf(path), write));
            Futures.awaitFinished(unanswered);
            cache.put(path, new StampCache.Entry(provable, entry.content(), sha256, false));
            stagedAny = true;
            return entry;
        }
    }

    /** A file's time could tell whose machine it is from. */
    private Attributes attributesOf(FileEntry entry) {
        Attributes all = entry.attributes();
        return options.anonymous ? new Attributes(all.formats(), all.executable(), null) : all;
    }

    private FileEntry entry(String path, FileStamp stamp, long size, String sha256) {
        return new FileEntry(
                path, FileEntry.Kind.FILE, stamp.mode(), stamp.modifiedMillis(), size, sha256, options.formats);
    }

    /** Returns once the node has all the files on its disk. */
    void finish() throws AnetException {
        Futures.awaitAll(unanswered);
    }

    boolean stagedAny() {
        return stagedAny;
    }
}

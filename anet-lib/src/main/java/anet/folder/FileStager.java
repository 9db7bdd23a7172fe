package anet.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.WriteOptions;
import anet.crypto.Sha256;
import anet.folder.local.FileStamp;
import anet.folder.local.StampCache;
import anet.folder.transfer.StagingQueue;
import anet.record.Attributes;
import anet.record.manifest.FileEntry;
import anet.sdk.Service;
import anet.sdk.Upload;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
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
    private final StagingQueue queue;

    /** The entries of the files that have been sent, as far as the node has answered. */
    private final List<FileEntry> sent = new ArrayList<>();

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
        this.queue = new StagingQueue(service, client.name());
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
     * Returns the file's entry, or null if it has gone or was rewritten while it was read. If the file had to be sent, the entry
     * lacks its hash, and {@link #finish} returns the whole one.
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
            try (SourceFile file = new SourceFile(source, path, stamp, true, listener)) {
                if (file.finish() && oldHash.equals(file.sha256())) {
                    cache.put(path, new StampCache.Entry(provable, old.content(), oldHash, false));
                    return entry(path, stamp, old.size(), old.content());
                }
            }
        }
        FileEntry entry = entry(path, stamp, stamp.size(), "");
        if (options.dryRun || upload(entry, stamp, provable)) {
            return entry;
        }
        problems.add(Failure.FAILED.because(
                "left " + source.root.resolve(path) + " as it was: it changed while it was being published"));
        return null;
    }

    /** Returns false if the file was rewritten meanwhile. */
    private boolean upload(FileEntry entry, FileStamp stamp, FileStamp provable) throws IOException {
        String path = entry.path();
        try (SourceFile file = new SourceFile(source, path, stamp, options.encoder != null, listener)) {
            byte[] value =
                    forRelease && stamp.size() <= StagingQueue.BATCH_BYTES ? readWhole(file, (int) stamp.size()) : null;
            if (value != null && value.length <= StagingQueue.BATCH_BYTES) {
                if (!file.finish()) {
                    return false;
                }
                queue.add(path, attributesOf(entry), value, receipt(file, path, stamp, provable));
                return true;
            }
            try (Upload upload = service.upload()) {
                if (value != null) {
                    upload.write(value);
                } else if (options.encoder == null) {
                    file.transferTo(upload);
                } else {
                    options.encoder.encode(file, keptOpen(upload));
                }
                if (!file.finish()) {
                    return false;
                }
                WriteOptions write = client.signing().withAttributes(attributesOf(entry));
                queue.add(
                        forRelease
                                ? upload.stage(client.nameOf(path), write)
                                : upload.commit(client.nameOf(path), write),
                        receipt(file, path, stamp, provable));
                return true;
            }
        }
    }

    /** An encoder may close its output, which would abandon the upload. */
    private static OutputStream keptOpen(Upload upload) {
        return new FilterOutputStream(upload) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                out.write(bytes, offset, length);
            }

            @Override
            public void close() {}
        };
    }

    private byte[] readWhole(SourceFile file, int size) throws IOException {
        if (options.encoder == null) {
            byte[] value = new byte[size];
            file.readNBytes(value, 0, size);
            return value;
        }
        ByteArrayOutputStream encoded = new ByteArrayOutputStream();
        options.encoder.encode(file, encoded);
        return encoded.toByteArray();
    }

    private StagingQueue.Receipt receipt(SourceFile file, String path, FileStamp stamp, FileStamp provable) {
        String plain = options.encoder == null ? null : file.sha256();
        return (size, sha256) -> {
            cache.put(path, new StampCache.Entry(provable, sha256, requireNonNullElse(plain, sha256), false));
            sent.add(entry(path, stamp, size, sha256));
        };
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

    /** Waits for the node, and returns the entries of the files that were sent. */
    List<FileEntry> finish() throws AnetException {
        queue.finish();
        return sent;
    }
}

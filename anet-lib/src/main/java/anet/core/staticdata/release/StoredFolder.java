package anet.core.staticdata.release;

import anet.base.AnetException;
import anet.base.BlockInput;
import anet.core.staticdata.chunk.ChunkStore;
import anet.core.staticdata.pack.ValueSlice;
import anet.core.staticdata.store.StoreTransaction;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.record.manifest.FileEntry;
import anet.record.manifest.KeptRelease;
import anet.record.manifest.Manifest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What some clusters hold of a published folder, within one transaction. */
record StoredFolder(StoreTransaction transaction, List<String> clusters, FolderId id) {
    private static final int READ_BYTES = 256 << 10;

    /** @param oldest no kept release needs a record that this version or an earlier one has replaced */
    record History(List<KeptRelease> releases, long oldest) {}

    /** The record of a file, or for an empty path of a manifest, that has this hash: a current, retained or staged one. */
    @Nullable
    StaticRecord content(String path, String sha256) throws IOException {
        RecordName name = id.nameOf(path);
        for (String cluster : clusters) {
            StaticRecord current = transaction.find(cluster, id.service(), name);
            if (has(current, sha256)) {
                return current;
            }
        }
        for (String scope : scopes()) {
            StaticRecord retained = transaction.retained.find(scope, id.service(), name, sha256);
            if (retained != null) {
                return retained;
            }
        }
        StaticRecord local = transaction.visible(clusters, id.service(), name);
        return has(local, sha256) ? local : null;
    }

    private boolean has(@Nullable StaticRecord record, String sha256) {
        return record != null
                && record.isLive(transaction.now)
                && record.info().sha256().equals(sha256);
    }

    boolean retains(FileEntry file) throws IOException {
        for (String scope : scopes()) {
            if (transaction.retained.has(scope, id.service(), id.nameOf(file.path()), file.content())) {
                return true;
            }
        }
        return false;
    }

    private List<String> scopes() {
        List<String> scopes = new ArrayList<>(List.of(ChunkStore.PRIVATE));
        scopes.addAll(clusters);
        return scopes;
    }

    @Nullable
    StaticRecord latestManifest() throws IOException {
        StaticRecord manifest = transaction.best(clusters, id.service(), id.nameOf(""));
        return manifest != null && manifest.isLive(transaction.now) ? manifest : null;
    }

    Manifest.Reader open(StaticRecord manifest, long offset) {
        return new Manifest.Reader(
                new BlockInput() {
                    private long at = offset;

                    @Override
                    protected @Nullable ByteBuffer nextBlock() throws IOException {
                        int length = (int) Math.min(
                                at == 0 ? READ_BYTES / 16 : READ_BYTES,
                                manifest.info().size() - at);
                        if (length <= 0) {
                            return null;
                        }
                        byte[] block = new ValueSlice(transaction, clusters, manifest, at, length)
                                .copyNow(new byte[length], 0);
                        at += length;
                        return ByteBuffer.wrap(block);
                    }
                },
                offset);
    }

    /** The latest release, those that it names, and those that it replaced on this node without knowing of them. */
    History history() throws IOException {
        StaticRecord latest = latestManifest();
        if (latest == null) {
            return new History(List.of(), Long.MAX_VALUE);
        }
        Manifest.Header header = open(latest, 0).header();
        long latestId = latest.info().version();
        TreeMap<Long, KeptRelease> known = new TreeMap<>();
        header.earlier().forEach(release -> known.put(release.id(), new KeptRelease(release, "", 0)));
        for (String cluster : clusters) {
            for (StaticRecord earlier : transaction.retained.versions(cluster, id.service(), id.nameOf(""))) {
                try {
                    Manifest.Header its = open(earlier, 0).header();
                    known.put(earlier.info().version(), kept(earlier, its));
                } catch (AnetException malformed) {
                    // It was never a release that anybody could read.
                }
            }
        }
        known.put(latestId, kept(latest, header));
        List<KeptRelease> releases =
                known.subMap(Math.min(header.since(), latestId), true, latestId, true).descendingMap().values().stream()
                        .limit(Math.max(1, header.keep()))
                        .toList();
        return new History(
                releases,
                header.keep() == 0
                        ? Long.MAX_VALUE
                        : releases.size() < header.keep()
                                ? header.since()
                                : releases.get(releases.size() - 1).release().id());
    }

    private static KeptRelease kept(StaticRecord manifest, Manifest.Header header) {
        return new KeptRelease(
                header.releaseWithId(manifest.info().version()),
                manifest.info().sha256(),
                manifest.info().size());
    }
}

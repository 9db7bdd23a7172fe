package anet.folder;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.config.ClientFiles;
import anet.config.Home;
import anet.folder.transfer.ReleaseReader;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.Release;
import anet.record.manifest.FileEntry;
import anet.record.manifest.FolderSurvey;
import anet.record.manifest.KeptRelease;
import anet.record.manifest.Manifest;
import anet.sdk.Futures;
import anet.sdk.Service;
import anet.sdk.Upload;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Talks to the daemon about one published folder.
 *
 * @param name the folder's name, whose secondary key is empty
 * @param signing holds the key with which records are written
 */
record FolderClient(Service service, Home home, RecordName name, WriteOptions signing) {
    RecordName nameOf(String path) {
        return new RecordName(name.publisher(), name.primary(), path);
    }

    /** Stands for the folder in the names of the home's state files. */
    ByteWriter subject(String path) {
        return nameOf(path).write(new ByteWriter().u16(service.target().service()));
    }

    /** Publishes of one folder take turns. */
    Closeable lock() throws IOException {
        return ClientFiles.lock(home, subject(""));
    }

    private ByteReader call(StaticCommand command) throws AnetException {
        return new ByteReader(((Reply.Bytes) Futures.await(service.submit(command))).bytes());
    }

    /** Newest first. The first may be the mark of a folder that has been removed, which has no files. */
    List<KeptRelease> releases() throws AnetException {
        return call(new StaticCommand.ListReleases(service.target(), name)).list(Manifest.MAX_KEEP, KeptRelease::read);
    }

    ReleaseReader read(List<FileEntry> files) {
        return new ReleaseReader(service, name, files);
    }

    Manifest manifest(KeptRelease release) throws IOException {
        return Manifest.read(openManifest(release));
    }

    private InputStream openManifest(KeptRelease release) throws AnetException {
        if (release.sha256().isEmpty()) {
            throw incomplete(release.release().id());
        }
        return read(List.of(new FileEntry("", FileEntry.Kind.FILE, 0, 0, release.size(), release.sha256(), List.of())))
                .next();
    }

    /**
     * Compares the node's records with a release, or with none.
     *
     * @param stopEarly whether to stop as soon as a file is found missing
     */
    FolderSurvey survey(@Nullable KeptRelease release, boolean asMirrored, boolean stopEarly) throws AnetException {
        return survey(release, asMirrored, stopEarly, new byte[0]);
    }

    /** The same, from the cursor of an earlier survey of that release on. */
    FolderSurvey survey(@Nullable KeptRelease release, boolean asMirrored, boolean stopEarly, byte[] from)
            throws AnetException {
        List<RecordInfo> plain = new ArrayList<>();
        List<String> missing = new ArrayList<>();
        boolean stale = false;
        long newer = 0;
        for (byte[] cursor = from; ; ) {
            FolderSurvey page = FolderSurvey.read(call(new StaticCommand.SurveyFolder(
                    service.target(),
                    name,
                    release == null ? 0 : release.release().id(),
                    release == null ? "" : release.sha256(),
                    asMirrored,
                    cursor)));
            plain.addAll(page.plain());
            missing.addAll(page.missing());
            stale |= page.stale();
            newer = Math.max(newer, page.newer());
            cursor = page.cursor();
            if (cursor.length == 0 || (stopEarly && !missing.isEmpty())) {
                return new FolderSurvey(plain, missing, stale, newer, page.obstacle(), cursor);
            }
        }
    }

    /**
     * Publishes a release whose files the node has, and returns its id.
     *
     * @param history the releases before it
     * @param previous the header of the latest of those
     * @param keep 0 to mark the folder as removed
     */
    long commit(
            Collection<FileEntry> entries,
            String message,
            int keep,
            List<KeptRelease> history,
            Manifest.@Nullable Header previous)
            throws IOException {
        long files = 0;
        long bytes = 0;
        List<FileEntry> ordered = new ArrayList<>(entries);
        ordered.sort((first, second) -> FileEntry.comparePaths(first.path(), second.path()));
        Map<String, FileEntry> sorted = new LinkedHashMap<>(2 * ordered.size());
        for (FileEntry entry : ordered) {
            sorted.put(entry.path(), entry);
            files += entry.kind() == FileEntry.Kind.FILE || entry.kind() == FileEntry.Kind.LINK ? 1 : 0;
            bytes += entry.size();
        }
        long since = previous == null
                ? 0
                : previous.keep() == 0 ? history.get(0).release().id() + 1 : previous.since();
        List<Release> earlier = history.stream()
                .map(KeptRelease::release)
                .filter(release -> release.id() >= since)
                .limit(Math.max(0, keep - 1))
                .toList();
        try (Upload upload = service.upload()) {
            new Manifest(
                            new Manifest.Header(
                                    new Release(0, Instant.now(), files, bytes, message), keep, since, earlier),
                            sorted)
                    .write(upload);
            return Futures.await(upload.stage(name, signing)).version();
        }
    }

    AnetException nothingPublished() throws IOException {
        SortedSet<String> signers = new TreeSet<>();
        service.list(new RecordFilter(null, name.primary(), null, ""), record -> {
            if (record.name().publisher() != null && !record.name().publisher().equals(name.publisher())) {
                signers.add(record.name().publisher().toString());
            }
        });
        return Failure.NOT_FOUND.because(
                "nothing is published as " + name,
                signers.isEmpty()
                        ? ""
                        : "there are records signed by " + signers.first()
                                + "; name that key with --publisher, or as its owner with --sign");
    }

    AnetException noSuchRelease(long id) {
        return Failure.NOT_FOUND.because(
                "this node has no release " + id + " of " + name, "'anetctl static history' lists those that are kept");
    }

    AnetException incomplete(long id) {
        return Failure.FAILED.because(
                "release " + id + " of " + name + " is not complete on this node",
                "use a node on which 'anetctl static history' shows it as complete");
    }
}

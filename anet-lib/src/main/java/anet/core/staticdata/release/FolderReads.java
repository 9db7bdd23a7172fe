package anet.core.staticdata.release;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.core.staticdata.pack.ChunkReader;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.pack.ValueSlice;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.ByteWriter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.ReleaseTag;
import anet.record.StaticRecord;
import anet.record.manifest.FolderSurvey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Answers the commands that read a published folder: its history, how far a release has arrived, and its files. */
public final class FolderReads {
    /** With the longest keys, a page still fits a frame. */
    private static final int PAGE_RECORDS = 500;

    private static final Pattern SHA_256 = Pattern.compile("[0-9a-f]{64}");

    /** Says why a cluster cannot get the records of some version; empty if nothing is known. */
    @FunctionalInterface
    public interface Obstacles {
        String explain(String cluster, long version);
    }

    private final CoreModule.Context context;
    private final Packs packs;
    private final Obstacles obstacles;

    public FolderReads(CoreModule.Context context, Packs packs, Obstacles obstacles) {
        this.context = context;
        this.packs = packs;
        this.obstacles = obstacles;
    }

    @FunctionalInterface
    private interface Work<T> {
        T run(StoredFolder folder) throws IOException;
    }

    private List<String> clusters(Request request) {
        return context.clustersOf(
                request.group(), ((ServiceCommand) request.command()).target().service());
    }

    private <T> void read(Request request, RecordName name, Work<T> work, Consumer<T> then) throws AnetException {
        name.check();
        FolderId id = FolderId.of(((ServiceCommand) request.command()).target().service(), name);
        packs.store.declined.check(id.service(), name, Failure.FAILED);
        List<String> clusters = clusters(request);
        packs.store.read(
                transaction -> work.run(new StoredFolder(transaction, clusters, id)),
                then,
                packs.reader.repairing(request::fail));
    }

    public void listReleases(Request request, StaticCommand.ListReleases list) throws AnetException {
        read(
                request,
                list.folder(),
                StoredFolder::history,
                history -> request.reply(new Reply.Bytes(new ByteWriter()
                        .list(history.releases(), (out, release) -> release.write(out))
                        .toBytes())));
    }

    public void survey(Request request, StaticCommand.SurveyFolder command) throws AnetException {
        read(request, command.folder(), folder -> survey(folder, command), page -> {
            String obstacle = clusters(request).stream()
                    .map(cluster -> obstacles.explain(cluster, Math.max(page.newer(), command.release())))
                    .filter(reason -> !reason.isEmpty())
                    .findFirst()
                    .orElse("");
            request.reply(new Reply.Bytes(
                    page.withObstacle(obstacle).write(new ByteWriter()).toBytes()));
        });
    }

    /** Reports whether the cluster's records make up the whole of the folder's latest release. */
    public void isComplete(
            String cluster, int service, RecordName manifest, Consumer<Boolean> then, Consumer<AnetException> failed) {
        isComplete(cluster, FolderId.of(service, manifest), new byte[0], null, then, failed);
    }

    /** @param before the manifest that the cursor belongs to; null for the first page */
    private void isComplete(
            String cluster,
            FolderId id,
            byte[] cursor,
            @Nullable StaticRecord before,
            Consumer<Boolean> then,
            Consumer<AnetException> failed) {
        record Page(@Nullable StaticRecord manifest, boolean whole, byte[] cursor) {}
        packs.store.read(
                transaction -> {
                    StoredFolder folder = new StoredFolder(transaction, List.of(cluster), id);
                    StaticRecord manifest = folder.latestManifest();
                    if (manifest == null || (before != null && !Arrays.equals(before.id(), manifest.id()))) {
                        return new Page(null, false, cursor);
                    }
                    FolderWalk walk = new FolderWalk(
                            folder,
                            manifest,
                            ReleaseTag.of(
                                    manifest.info().version(), manifest.info().sha256()),
                            false,
                            cursor);
                    boolean whole = true;
                    for (int paths = 0; whole && paths < FolderWalk.PAGE_PATHS && walk.next(); paths++) {
                        whole = !walk.isOfLaterRelease() && (walk.overriding() != null || !walk.lacksContent());
                    }
                    return new Page(manifest, whole, walk.cursor());
                },
                page -> {
                    if (page.whole && page.cursor.length > 0) {
                        isComplete(cluster, id, page.cursor, page.manifest, then, failed);
                    } else {
                        then.accept(page.whole);
                    }
                },
                failed);
    }

    private static FolderSurvey survey(StoredFolder folder, StaticCommand.SurveyFolder command) throws IOException {
        StaticRecord manifest = command.release() == 0 ? null : require(folder, "", command.sha256());
        ReleaseTag release = manifest == null ? ReleaseTag.NONE : ReleaseTag.of(command.release(), command.sha256());
        FolderWalk walk = new FolderWalk(folder, manifest, release, command.asMirrored(), command.cursor());
        List<RecordInfo> plain = new ArrayList<>();
        List<String> missing = new ArrayList<>();
        boolean stale = false;
        long newer = 0;
        for (int paths = 0;
                paths < FolderWalk.PAGE_PATHS && plain.size() + missing.size() < PAGE_RECORDS && walk.next();
                paths++) {
            RecordInfo overriding = walk.localChange != null ? walk.localChange : walk.overriding();
            if (overriding != null) {
                plain.add(overriding);
            }
            if ((overriding == null || !command.asMirrored()) && walk.lacksContent()) {
                missing.add(walk.path);
            }
            stale = stale || walk.isStale();
            newer = walk.isOfLaterRelease()
                    ? Math.max(newer, requireNonNull(walk.row).release().release())
                    : newer;
            if (command.asMirrored() && !missing.isEmpty()) {
                return new FolderSurvey(plain, missing, stale, newer, "", walk.cursorBefore());
            }
        }
        return new FolderSurvey(plain, missing, stale, newer, "", walk.cursor());
    }

    private static StaticRecord require(StoredFolder folder, String path, String sha256) throws IOException {
        StaticRecord record = SHA_256.matcher(sha256).matches() ? folder.content(path, sha256) : null;
        if (record == null) {
            throw Failure.NOT_FOUND.because(
                    "this node does not have that version of " + (path.isEmpty() ? "the folder" : "'" + path + "'"));
        }
        return record;
    }

    public void readFiles(Request request, StaticCommand.ReadFiles command) throws AnetException {
        long total = command.parts().stream()
                .mapToLong(StaticCommand.ReadFiles.Part::length)
                .sum();
        if (total > StaticCommand.MAX_PIECE_BYTES) {
            throw Failure.INVALID.because("the parts have more than " + StaticCommand.MAX_PIECE_BYTES + " bytes");
        }
        record Located(byte[] joined, Map<Integer, ValueSlice> onDisk) {}
        read(
                request,
                command.folder(),
                folder -> {
                    Located located = new Located(new byte[(int) total], new LinkedHashMap<>());
                    int at = 0;
                    for (StaticCommand.ReadFiles.Part part : command.parts()) {
                        StaticRecord record = require(folder, part.path(), part.sha256());
                        if (part.offset() > record.info().size() - part.length()) {
                            throw Failure.FAILED.because("'" + part.path() + "' is shorter than its release says");
                        }
                        ValueSlice slice = new ValueSlice(
                                folder.transaction(), folder.clusters(), record, part.offset(), part.length());
                        if (slice.isInMemory()) {
                            slice.copyNow(located.joined, at);
                        } else {
                            located.onDisk.put(at, slice);
                        }
                        at += part.length();
                    }
                    return located;
                },
                located -> packs.reader.readAll(
                        located.onDisk.entrySet().stream()
                                .map(slice -> new ChunkReader.Read<>(
                                        slice.getValue().chunks,
                                        reader -> slice.getValue().copy(reader, located.joined, slice.getKey())))
                                .toList(),
                        () -> request.reply(new Reply.Bytes(located.joined)),
                        request::fail));
    }
}

package anet.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.base.Json;
import anet.base.file.AtomicFile;
import anet.base.file.PrivateFiles;
import anet.config.ClientFiles;
import anet.folder.local.FileStamp;
import anet.folder.local.FileTrees;
import anet.folder.local.StampCache;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Collection;
import java.util.concurrent.TimeUnit;

/**
 * What a mirror remembers of its folder, in the home: each path as it was last seen, whether the mirror wrote it, and
 * what a run that was killed has left undone.
 */
final class MirrorState {
    final StampCache paths;

    private final Path root;
    private final Path journal;

    /** Exists from before a change until the hook has succeeded. */
    private final Path hookMark;

    /** @param changes false for a dry run, which must not tidy up */
    MirrorState(FolderClient client, Path root, boolean changes) throws IOException {
        ByteWriter subject = client.subject(root.toString());
        this.root = root;
        this.paths = new StampCache(ClientFiles.path(client.home(), "mirrored", subject));
        this.journal = ClientFiles.path(client.home(), "journal", subject);
        this.hookMark = ClientFiles.path(client.home(), "hook", subject);
        Path firstFormat = ClientFiles.path(client.home(), "mirror", subject);
        if (Files.exists(firstFormat)) {
            readFirstFormat(firstFormat, changes);
        }
        if (changes) {
            recover();
        }
    }

    /** The release that the folder was last made equal to; 0 for none. */
    long release() {
        return Long.parseLong("0" + paths.noted("release"));
    }

    /** Whether nothing has been mirrored into the folder yet. */
    boolean isNew() {
        return release() == 0 && paths.entries.keySet().stream().allMatch(String::isEmpty);
    }

    /** The release whose files a killed run had begun to put in place; 0 for none. */
    long unfinishedRelease() {
        return Long.parseLong("0" + paths.noted("unfinished"));
    }

    /**
     * Notes what is about to be done, so that the next run can tidy up.
     *
     * @param release 0 while only temporary files are written
     */
    void announce(Collection<String> temporaries, long release, Collection<String> written) throws IOException {
        PrivateFiles.replace(
                journal,
                new ByteWriter()
                        .list(temporaries, ByteWriter::text)
                        .varint(release)
                        .list(written, ByteWriter::text)
                        .toBytes());
    }

    /** Removes the temporary files of a run that did not finish, and takes what it may have written as the mirror's own. */
    void recover() throws IOException {
        if (!Files.exists(journal)) {
            return;
        }
        try {
            ByteReader in = new ByteReader(Files.readAllBytes(journal));
            for (String temporary : in.list(Integer.MAX_VALUE, ByteReader::text)) {
                removeTemporary(temporary);
            }
            long release = in.varint();
            if (release > 0) {
                paths.note("unfinished", release);
            }
            in.list(Integer.MAX_VALUE, ByteReader::text)
                    .forEach(path -> paths.put(path, new StampCache.Entry(FileStamp.UNKNOWN, "", "", true)));
        } catch (MalformedException damaged) {
            // Each file is compared anyway.
        }
        paths.save();
        Files.delete(journal);
    }

    private void removeTemporary(String path) throws IOException {
        if (AtomicFile.isTemporary(Path.of(path)) && FileTrees.isReachable(root, path)) {
            FileTrees.delete(root.resolve(path));
        }
    }

    void finish(long release) throws IOException {
        paths.note("release", release);
        paths.note("unfinished", 0);
        paths.save();
        Files.deleteIfExists(journal);
    }

    boolean hookIsDue() {
        return Files.exists(hookMark);
    }

    void hookIsDue(boolean due) throws IOException {
        if (due) {
            PrivateFiles.replace(hookMark, new byte[0]);
        } else {
            Files.deleteIfExists(hookMark);
        }
    }

    /** The first release kept lines of JSON, of which the last for a path counts. A folder's path ends with a slash. */
    private void readFirstFormat(Path file, boolean changes) throws IOException {
        boolean hookWasDue = false;
        for (String text : new String(Files.readAllBytes(file), UTF_8).lines().toList()) {
            Json line;
            try {
                line = Json.parse(text);
            } catch (IOException cutShort) {
                continue;
            }
            if (line.names().contains("commandOwed")) {
                hookWasDue = line.flag("commandOwed");
                continue;
            }
            String path = line.text("path").replaceFirst("/$", "");
            paths.remove(path);
            if (AtomicFile.isTemporary(Path.of(path))) {
                if (changes) {
                    removeTemporary(path);
                }
            } else if (line.names().contains("source")) {
                FileStamp now = FileTrees.isReachable(root, path) ? FileStamp.of(root.resolve(path)) : null;
                boolean untouched = now != null
                        && line.text("stamp")
                                .equals(now.size() + " " + FileTime.from(now.modifiedNanos(), TimeUnit.NANOSECONDS)
                                        + " " + now.inode());
                paths.put(
                        path,
                        new StampCache.Entry(
                                untouched ? requireNonNull(now) : FileStamp.UNKNOWN,
                                line.text("source"),
                                line.text("source"),
                                line.flag("ours")));
            }
        }
        if (changes) {
            hookIsDue(hookWasDue || hookIsDue());
            paths.save();
            Files.delete(file);
        }
    }
}

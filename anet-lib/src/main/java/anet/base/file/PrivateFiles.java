package anet.base.file;

import anet.base.AnetException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;

/**
 * Creates files and folders that only their owner can read. Files are written atomically, so a crash leaves either the
 * old content or the new.
 */
public final class PrivateFiles {
    private PrivateFiles() {}

    /** Creates the folder with mode 0700, unless it exists. Missing parents get the usual mode. */
    public static void createFolder(Path folder) throws IOException {
        if (Files.isDirectory(folder)) {
            return;
        }
        Path parent = parent(folder);
        if (!Files.isDirectory(parent)) {
            Files.createDirectories(parent);
        }
        Files.createDirectories(
                folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }

    /** Replaces the file, or what it links to. A new file has mode 0600; an existing one keeps its mode. */
    public static void replace(Path file, byte[] content) throws IOException {
        boolean exists = Files.exists(file);
        Path target = exists ? file.toRealPath() : file;
        Path temporary = writeTemporary(target, content);
        try {
            if (exists) {
                Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
            }
            Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(temporary);
        }
        syncFolder(parent(target));
    }

    /** Writes a new file of mode 0600, and throws {@link FileAlreadyExistsException} rather than replace one. */
    public static void create(Path file, byte[] content) throws IOException {
        Path temporary = writeTemporary(file, content);
        try {
            Files.move(temporary, file);
        } finally {
            Files.deleteIfExists(temporary);
        }
        syncFolder(parent(file));
    }

    /** The folder that holds {@code path}; the root holds itself. */
    public static Path parent(Path path) {
        Path absolute = path.toAbsolutePath();
        return Objects.requireNonNullElse(absolute.getParent(), absolute);
    }

    private static Path writeTemporary(Path target, byte[] content) throws IOException {
        createFolder(parent(target));
        Path temporary = Files.createTempFile(parent(target), ".anet-", ".tmp");
        try (FileOutputStream out = new FileOutputStream(temporary.toFile())) {
            out.write(content);
            out.getFD().sync();
        } catch (IOException e) {
            Files.deleteIfExists(temporary);
            throw AnetException.of(e).about("cannot write " + target);
        }
        return temporary;
    }

    private static void syncFolder(Path folder) throws IOException {
        try (FileChannel channel = FileChannel.open(folder)) {
            channel.force(true);
        }
    }
}

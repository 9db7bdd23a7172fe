package anet.storage;

import anet.base.AnetException;
import anet.base.PrivateFiles;
import anet.base.SafePaths;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;

/** A {@link Folder} on the real disk. The folder is made when the first file is. */
final class DiskFolder implements Folder {
    private static final FileAttribute<?> PRIVATE =
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"));

    private final Path path;

    DiskFolder(Path path) {
        this.path = path;
    }

    @Override
    public List<String> names() throws IOException {
        return Files.notExists(path)
                ? List.of()
                : SafePaths.children(path).stream()
                        .map(file -> String.valueOf(file.getFileName()))
                        .toList();
    }

    @Override
    public long size(String name) {
        return path.resolve(name).toFile().length();
    }

    @Override
    public Reader open(String name) throws IOException {
        FileChannel channel = FileChannel.open(path.resolve(name));
        return new Reader() {
            @Override
            public void read(ByteBuffer target, long offset) throws IOException {
                for (int start = target.position(); target.hasRemaining(); ) {
                    if (channel.read(target, offset + target.position() - start) < 0) {
                        throw new EOFException("the file is cut short");
                    }
                }
            }

            @Override
            public void close() throws IOException {
                channel.close();
            }
        };
    }

    @Override
    public void write(String name, ByteBuffer content, long offset) throws IOException {
        if (offset == 0) {
            PrivateFiles.createFolder(path);
        }
        try (FileChannel channel = FileChannel.open(
                path.resolve(name), Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE), PRIVATE)) {
            for (long at = offset; content.hasRemaining(); ) {
                at += channel.write(content, at);
            }
        } catch (IOException e) {
            requireRoom(content.remaining());
            throw AnetException.of(e).about("cannot write in " + path);
        }
    }

    @Override
    public void sync(String name) throws IOException {
        sync(path.resolve(name));
    }

    @Override
    public void syncNames() throws IOException {
        sync(path);
        sync(PrivateFiles.parent(path));
    }

    private static void sync(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            channel.force(true);
        } catch (IOException e) {
            throw AnetException.of(e).about("cannot sync " + file);
        }
    }

    @Override
    public void truncate(String name, long size) throws IOException {
        if (size == 0) {
            Files.deleteIfExists(path.resolve(name));
            return;
        }
        try (FileChannel channel = FileChannel.open(path.resolve(name), StandardOpenOption.WRITE)) {
            channel.truncate(size);
        }
    }

    @Override
    public void requireRoom(long bytes) throws IOException {
        if ((Files.exists(path) ? path : PrivateFiles.parent(path)).toFile().getUsableSpace() < bytes) {
            throw Database.diskFull(path);
        }
    }
}

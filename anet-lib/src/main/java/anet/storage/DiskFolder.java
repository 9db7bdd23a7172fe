package anet.storage;

import anet.base.AnetException;
import anet.base.file.PrivateFiles;
import anet.base.file.SafePaths;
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

    private static final ThreadLocal<ByteBuffer> BUFFER =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(MAX_READ_BYTES));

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
    public ByteBuffer read(String name, long offset, int length) throws IOException {
        ByteBuffer buffer = BUFFER.get().clear().limit(length);
        try (FileChannel channel = FileChannel.open(path.resolve(name))) {
            for (int count = 0; count >= 0 && buffer.hasRemaining(); ) {
                count = channel.read(buffer, offset + buffer.position());
            }
        }
        return buffer.slice(0, buffer.position());
    }

    @Override
    public void write(String name, List<ByteBuffer> contents, long offset) throws IOException {
        if (offset == 0) {
            PrivateFiles.createFolder(path);
        }
        try (FileChannel channel = FileChannel.open(
                path.resolve(name), Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE), PRIVATE)) {
            long at = offset;
            for (int next = 0; next < contents.size(); ) {
                ByteBuffer buffer = BUFFER.get().clear();
                do {
                    buffer.put(contents.get(next++).duplicate());
                } while (next < contents.size() && contents.get(next).remaining() <= buffer.remaining());
                for (buffer.flip(); buffer.hasRemaining(); ) {
                    at += channel.write(buffer, at);
                }
            }
        } catch (IOException e) {
            requireRoom(contents.stream().mapToLong(ByteBuffer::remaining).sum());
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

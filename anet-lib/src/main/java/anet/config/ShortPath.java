package anet.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.file.PrivateFiles;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A path to a Unix socket that fits the kernel's limit of 104 bytes. If the real path is too long, the short path leads
 * through a symbolic link in a private temporary folder, which lasts until {@link #close}.
 */
public final class ShortPath implements Closeable {
    private static final int MAX_CHARS = 100;

    private final Path path;
    private final @Nullable Path link;

    private ShortPath(Path path, @Nullable Path link) {
        this.path = path;
        this.link = link;
    }

    public static ShortPath to(Path socket) throws IOException {
        String name = socket.toString();
        if (name.length() <= MAX_CHARS && name.getBytes(UTF_8).length == name.length()) {
            return new ShortPath(socket, null);
        }
        Path link = Files.createTempDirectory(Path.of("/tmp"), "anet").resolve("home");
        Files.createSymbolicLink(link, PrivateFiles.parent(socket));
        return new ShortPath(link.resolve(socket.getFileName()), link);
    }

    public Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        if (link != null) {
            Files.delete(link);
            Files.delete(PrivateFiles.parent(link));
        }
    }
}

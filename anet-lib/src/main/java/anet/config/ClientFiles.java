package anet.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.file.PrivateFiles;
import anet.crypto.Sha256;
import anet.packet.ByteWriter;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;

/**
 * Locates the state and lock files that clients keep in the home's {@code client} folder. Each file is named by a hash
 * of its subject, such as a record or a mirrored folder.
 */
public final class ClientFiles {
    private ClientFiles() {}

    /** Whether this user may use the home's socket and none of its files, as a member of a service's group. */
    public static boolean isSocketOnly(Home home) {
        return !Files.isReadable(home.folder()) && Files.isWritable(home.socket());
    }

    /** A user who may only reach the home's socket keeps them among their own state, apart for each home. */
    private static Path folder(Home home) {
        if (!isSocketOnly(home)) {
            return home.folder().resolve("client");
        }
        String state = System.getenv().getOrDefault("XDG_STATE_HOME", "");
        Path base = state.isEmpty()
                ? Path.of(System.getenv().getOrDefault("HOME", System.getProperty("user.home")), ".local/state")
                : Path.of(state);
        return base.resolve("anet")
                .resolve(HexFormat.of()
                        .formatHex(
                                Sha256.of(home.folder().normalize().toString().getBytes(UTF_8)), 0, 8));
    }

    public static Path path(Home home, String kind, ByteWriter subject) {
        return folder(home).resolve(kind + "-" + HexFormat.of().formatHex(Sha256.of(subject.toBytes()), 0, 16));
    }

    /** Locks the subject, waiting while another process holds the lock. Closing the result, or exiting, releases it. */
    public static Closeable lock(Home home, ByteWriter subject) throws IOException {
        Path file = path(home, "lock", subject);
        HomeOwner owner = new HomeOwner(home);
        PrivateFiles.createFolder(PrivateFiles.parent(file));
        FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            owner.close();
            channel.lock();
            return channel;
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }
}

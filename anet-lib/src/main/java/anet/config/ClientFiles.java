package anet.config;

import anet.base.file.PrivateFiles;
import anet.crypto.Sha256;
import anet.packet.ByteWriter;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;

/**
 * Locates the state and lock files that clients keep in the home's {@code client} folder. Each file is named by a hash
 * of its subject, such as a record or a mirrored folder.
 */
public final class ClientFiles {
    private ClientFiles() {}

    public static Path path(Home home, String kind, ByteWriter subject) {
        return home.folder()
                .resolve("client")
                .resolve(kind + "-" + HexFormat.of().formatHex(Sha256.of(subject.toBytes()), 0, 16));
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

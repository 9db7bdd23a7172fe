package anet.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.ForwardingInput;
import anet.base.Streams;
import anet.crypto.Sha256;
import anet.folder.local.FileStamp;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads a file up to the size that it had when it was opened, and tells whether those bytes stayed the same meanwhile. */
final class SourceFile extends ForwardingInput {
    private final SourceTree tree;
    private final String path;
    private final FolderListener listener;
    private final CRC32C checksum = new CRC32C();
    private final @Nullable MessageDigest digest;
    private final FileStamp stamp;
    private long left;

    /** @param hashes whether {@link #sha256} will be needed */
    SourceFile(SourceTree tree, String path, FileStamp stamp, boolean hashes, FolderListener listener)
            throws IOException {
        super(open(tree, path));
        this.tree = tree;
        this.path = path;
        this.listener = listener;
        this.digest = hashes ? Sha256.newDigest() : null;
        this.stamp = stamp;
        this.left = stamp.size();
    }

    private static InputStream open(SourceTree tree, String path) throws AnetException {
        try {
            return Files.newInputStream(tree.root.resolve(path), NOFOLLOW_LINKS);
        } catch (IOException e) {
            throw tree.unreadable(path, e);
        }
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        int count;
        try {
            count = left == 0 ? -1 : source.read(bytes, offset, (int) Math.min(length, left));
        } catch (IOException e) {
            throw tree.unreadable(path, e);
        }
        if (count > 0) {
            checksum.update(bytes, offset, count);
            if (digest != null) {
                digest.update(bytes, offset, count);
            }
            left -= count;
            listener.advance(count);
        }
        return count;
    }

    /** Reads the rest. Returns false if the file has been rewritten meanwhile, and not just appended to. */
    boolean finish() throws IOException {
        long sum = drain();
        FileStamp now = FileStamp.of(tree.root.resolve(path));
        if (left > 0) {
            return false;
        } else if (now == null || now.matches(stamp)) {
            return true;
        } else if (now.inode() != stamp.inode() || now.size() <= stamp.size()) {
            return false;
        }
        try (SourceFile again = new SourceFile(tree, path, stamp, false, new FolderListener() {})) {
            return again.drain() == sum;
        }
    }

    private long drain() throws IOException {
        if (left > 0) {
            Streams.copy(this, OutputStream.nullOutputStream());
        }
        return checksum.getValue();
    }

    /** Call it once, after {@link #finish}. */
    String sha256() {
        return HexFormat.of().formatHex(requireNonNull(digest).digest());
    }
}

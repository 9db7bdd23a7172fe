package anet.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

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
import org.jspecify.annotations.Nullable;

/** Reads a file up to the size that it had when it was opened, and tells whether those bytes stayed the same meanwhile. */
final class SourceFile extends ForwardingInput {
    private final SourceTree tree;
    private final String path;
    private final FolderListener listener;
    private final MessageDigest digest = Sha256.newDigest();
    private final FileStamp stamp;
    private long left;

    SourceFile(SourceTree tree, String path, FileStamp stamp, FolderListener listener) throws IOException {
        super(open(tree, path));
        this.tree = tree;
        this.path = path;
        this.listener = listener;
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
            digest.update(bytes, offset, count);
            left -= count;
            listener.advance(count);
        }
        return count;
    }

    /** Reads the rest. Returns the hash of all that was read, or null if the file has been rewritten and not just appended to. */
    @Nullable
    String finish() throws IOException {
        String sha256 = drain();
        FileStamp now = FileStamp.of(tree.root.resolve(path));
        if (left > 0) {
            return null;
        } else if (now == null || now.matches(stamp)) {
            return sha256;
        } else if (now.inode() != stamp.inode() || now.size() <= stamp.size()) {
            return null;
        }
        try (SourceFile again = new SourceFile(tree, path, stamp, new FolderListener() {})) {
            return again.drain().equals(sha256) ? sha256 : null;
        }
    }

    private String drain() throws IOException {
        if (left > 0) {
            Streams.copy(this, OutputStream.nullOutputStream());
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}

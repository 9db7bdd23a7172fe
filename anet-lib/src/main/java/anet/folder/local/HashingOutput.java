package anet.folder.local;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import anet.base.Streams;
import anet.crypto.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;

/** Passes bytes on, and hashes them. Closing it does nothing. */
public final class HashingOutput extends OutputStream {
    private final MessageDigest digest = Sha256.newDigest();
    private final OutputStream target;

    public HashingOutput(OutputStream target) {
        this.target = target;
    }

    public static String sha256Of(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file, NOFOLLOW_LINKS)) {
            HashingOutput out = new HashingOutput(nullOutputStream());
            Streams.copy(in, out);
            return out.sha256();
        }
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        digest.update(bytes, offset, length);
        target.write(bytes, offset, length);
    }

    /** Call it once, at the end. */
    public String sha256() {
        return HexFormat.of().formatHex(digest.digest());
    }
}

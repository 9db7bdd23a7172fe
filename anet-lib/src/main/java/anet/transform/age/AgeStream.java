package anet.transform.age;

import static java.util.Objects.requireNonNull;

import anet.base.BlockInput;
import anet.base.BlockOutput;
import anet.base.Streams;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts and decrypts the payload of an age file, with ChaCha20-Poly1305 on chunks of 64 KiB. Each chunk's nonce
 * holds the chunk's number and marks the last chunk.
 */
final class AgeStream {
    static final int TAG_BYTES = 16;
    private static final int CHUNK_BYTES = 64 << 10;

    private final SecretKeySpec key;
    private final int mode;
    private final Cipher cipher;
    private long chunks;

    private AgeStream(byte[] key, int mode) {
        this.key = new SecretKeySpec(key, "ChaCha20");
        this.mode = mode;
        try {
            this.cipher = Cipher.getInstance("ChaCha20-Poly1305");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has ChaCha20-Poly1305", e);
        }
    }

    /** Encrypts or decrypts the next chunk. Returns null if the chunk is not authentic. */
    private byte @Nullable [] next(byte[] bytes, int length, boolean last) {
        try {
            cipher.init(
                    mode,
                    key,
                    new IvParameterSpec(ByteBuffer.allocate(12)
                            .putLong(3, chunks++)
                            .put(11, (byte) (last ? 1 : 0))
                            .array()));
            return cipher.doFinal(bytes, 0, length);
        } catch (AEADBadTagException e) {
            return null;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Encrypts a short message with a nonce of all zeros, so the key must be used only once. */
    static byte[] seal(byte[] key, byte[] plain) {
        return requireNonNull(new AgeStream(key, Cipher.ENCRYPT_MODE).next(plain, plain.length, false));
    }

    static byte @Nullable [] open(byte[] key, byte[] sealed) {
        return new AgeStream(key, Cipher.DECRYPT_MODE).next(sealed, sealed.length, false);
    }

    static OutputStream encrypt(byte[] key, OutputStream out) {
        AgeStream stream = new AgeStream(key, Cipher.ENCRYPT_MODE);
        return new BlockOutput(CHUNK_BYTES) {
            @Override
            protected void consume(byte[] bytes, int length, boolean last) throws IOException {
                out.write(requireNonNull(stream.next(bytes, length, last)));
                if (last) {
                    out.close();
                }
            }
        };
    }

    /** No byte is given out before its chunk has proved authentic. */
    static InputStream decrypt(byte[] key, BufferedInputStream in) {
        AgeStream stream = new AgeStream(key, Cipher.DECRYPT_MODE);
        return new BlockInput() {
            private final byte[] chunk = new byte[CHUNK_BYTES + TAG_BYTES];
            private boolean last;

            @Override
            protected @Nullable ByteBuffer nextBlock() throws IOException {
                if (last) {
                    return null;
                }
                int length = in.readNBytes(chunk, 0, chunk.length);
                last = length < chunk.length || Streams.peek(in, 1).length == 0;
                if (length < TAG_BYTES + (stream.chunks == 0 ? 0 : 1)) {
                    throw new EOFException();
                }
                byte[] plain = stream.next(chunk, length, last);
                if (plain == null) {
                    throw new IOException("chunk " + stream.chunks + " is not authentic");
                }
                return ByteBuffer.wrap(plain);
            }
        };
    }
}

package anet.crypto;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** Computes SHA-256, the only hash function of the protocol. */
public final class Sha256 {
    public static final int BYTES = 32;

    private static final ThreadLocal<MessageDigest> PER_THREAD = ThreadLocal.withInitial(Sha256::newDigest);

    private Sha256() {}

    public static MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    public static byte[] of(byte[] data) {
        return PER_THREAD.get().digest(data);
    }

    /** Hashes the buffer's remaining bytes, without consuming them. */
    public static byte[] of(ByteBuffer data) {
        MessageDigest digest = PER_THREAD.get();
        digest.update(data.duplicate());
        return digest.digest();
    }
}

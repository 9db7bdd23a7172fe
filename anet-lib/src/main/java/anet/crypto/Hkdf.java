package anet.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;

/** Derives 32-byte keys from a secret with HKDF-SHA-256 (RFC 5869). */
public final class Hkdf {
    private Hkdf() {}

    public static byte[] derive(byte[] secret, byte[] salt, String purpose) {
        HKDFBytesGenerator generator = new HKDFBytesGenerator(new SHA256Digest());
        generator.init(new HKDFParameters(secret, salt, purpose.getBytes(UTF_8)));
        byte[] key = new byte[32];
        generator.generateBytes(key, 0, key.length);
        return key;
    }
}

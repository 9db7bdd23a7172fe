package anet.crypto;

import anet.base.Parallel;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicBoolean;
import org.bouncycastle.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Ed25519 by the Amazon Corretto Crypto Provider, which signs three times and verifies twice as fast as Bouncy Castle.
 * Loading it takes time and memory, so that happens only once many signatures are needed. Only anetd has it.
 */
public final class NativeEd25519 {
    private static final int MANY = 100;
    private static final String ALGORITHM = "Ed25519";
    private static final String PACKAGE = "com.amazon.corretto.crypto.provider";

    /** What precedes a key's 32 bytes in PKCS #8 and in X.509, from RFC 8410. */
    private static final byte[] PRIVATE_PREFIX = HexFormat.of().parseHex("302e020100300506032b657004220420");

    private static final byte[] PUBLIC_PREFIX = HexFormat.of().parseHex("302a300506032b6570032100");
    private static final AtomicBoolean WANTED = new AtomicBoolean();
    private static volatile @Nullable Provider provider;

    private NativeEd25519() {}

    /** Announces that many signatures or checks. It never waits, and no result depends on it. */
    public static void expect(long signatures) {
        if (signatures >= MANY && !WANTED.getAndSet(true)) {
            Parallel.start(NativeEd25519::load);
        }
    }

    /** Returns whether the library works on this machine. */
    static boolean load() {
        try {
            System.setProperty(PACKAGE + ".registerEdKeyFactory", "true");
            Provider loaded = (Provider) Class.forName(PACKAGE + ".AmazonCorrettoCryptoProvider")
                    .getField("INSTANCE")
                    .get(null);
            // Without its native code, it offers no algorithm.
            KeyFactory.getInstance(ALGORITHM, loaded);
            provider = loaded;
            return true;
        } catch (ReflectiveOperationException | GeneralSecurityException | LinkageError absent) {
            return false;
        }
    }

    static boolean isLoaded() {
        return provider != null;
    }

    /** Null until the library is loaded. */
    static @Nullable PrivateKey privateKey(byte[] seed) {
        try {
            return provider == null
                    ? null
                    : KeyFactory.getInstance(ALGORITHM, provider)
                            .generatePrivate(new PKCS8EncodedKeySpec(Arrays.concatenate(PRIVATE_PREFIX, seed)));
        } catch (GeneralSecurityException e) {
            return null;
        }
    }

    /** Null until the library is loaded. */
    static @Nullable PublicKey publicKey(byte[] key) {
        try {
            return provider == null
                    ? null
                    : KeyFactory.getInstance(ALGORITHM, provider)
                            .generatePublic(new X509EncodedKeySpec(Arrays.concatenate(PUBLIC_PREFIX, key)));
        } catch (GeneralSecurityException | RuntimeException e) {
            return null;
        }
    }

    static byte[] sign(PrivateKey key, byte[] message) {
        try {
            Signature signer = Signature.getInstance(ALGORITHM, provider);
            signer.initSign(key);
            signer.update(message);
            return signer.sign();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("the library has made this key", e);
        }
    }

    /** It is stricter than Bouncy Castle, which multiplies by the cofactor. So only true is a verdict. */
    static boolean accepts(PublicKey key, byte[] message, byte[] signature) {
        try {
            Signature verifier = Signature.getInstance(ALGORITHM, provider);
            verifier.initVerify(key);
            verifier.update(message);
            return verifier.verify(signature);
        } catch (GeneralSecurityException | RuntimeException e) {
            return false;
        }
    }
}

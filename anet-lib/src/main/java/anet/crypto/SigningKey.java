package anet.crypto;

import anet.base.AnetException;
import java.security.PrivateKey;
import java.util.Arrays;
import java.util.Locale;
import java.util.random.RandomGenerator;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/** An Ed25519 private key, which signs messages. Only {@link #reveal} and an invite expose it. */
public final class SigningKey {
    static final int BYTES = Ed25519.SECRET_KEY_SIZE;
    private static final String PREFIX = "anet-secret-key-";

    private final byte[] seed;
    private final byte[] publicKey = new byte[VerifyingKey.BYTES];

    private volatile @Nullable PrivateKey nativeKey;

    SigningKey(byte[] seed) {
        this.seed = seed;
        Ed25519.generatePublicKey(seed, 0, publicKey, 0);
    }

    /** @param random a secure source, outside of simulations */
    public static SigningKey generate(RandomGenerator random) {
        byte[] seed = new byte[Ed25519.SECRET_KEY_SIZE];
        random.nextBytes(seed);
        return new SigningKey(seed);
    }

    public static SigningKey parse(String text) throws AnetException {
        return new SigningKey(Bech32.decode(PREFIX, text, "the secret key", Ed25519.SECRET_KEY_SIZE));
    }

    public byte[] sign(byte[] message) {
        PrivateKey known = nativeKey;
        if (known == null) {
            known = NativeEd25519.privateKey(seed);
            nativeKey = known;
        }
        if (known != null) {
            return NativeEd25519.sign(known, message);
        }
        byte[] signature = new byte[VerifyingKey.SIGNATURE_BYTES];
        Ed25519.sign(seed, 0, publicKey, 0, message, 0, message.length, signature, 0);
        return signature;
    }

    public VerifyingKey verifyingKey() {
        return new VerifyingKey(publicKey);
    }

    /** The same key for X25519, as libsodium derives it. */
    byte[] montgomery() {
        SHA512Digest digest = new SHA512Digest();
        byte[] hash = new byte[digest.getDigestSize()];
        digest.update(seed, 0, seed.length);
        digest.doFinal(hash, 0);
        return Arrays.copyOf(hash, seed.length);
    }

    byte[] seed() {
        return seed;
    }

    public String reveal() {
        return Bech32.encode(PREFIX, seed).toUpperCase(Locale.ROOT);
    }
}

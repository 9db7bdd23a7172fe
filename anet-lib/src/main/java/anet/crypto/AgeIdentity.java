package anet.crypto;

import anet.base.AnetException;
import anet.base.Failure;
import java.io.IOException;
import java.util.Locale;
import java.util.random.RandomGenerator;
import org.bouncycastle.math.ec.rfc7748.X25519;

/**
 * An X25519 private key, which the age encryption format calls an identity. It is read and written in age's text form,
 * and only {@link #reveal} exposes it.
 */
public final class AgeIdentity {
    private static final String PREFIX = "age-secret-key-";
    private static final String RECIPIENT_PREFIX = "age";

    private final byte[] secret;

    private AgeIdentity(byte[] secret) {
        this.secret = secret;
    }

    public static AgeIdentity generate(RandomGenerator random) {
        byte[] secret = new byte[X25519.SCALAR_SIZE];
        random.nextBytes(secret);
        return new AgeIdentity(secret);
    }

    public static AgeIdentity parse(String text) throws AnetException {
        if (Bech32.hasPrefix(RECIPIENT_PREFIX, text)) {
            throw Failure.INVALID.because(
                    "that is a recipient (a public key), not an identity",
                    "use the file with the AGE-SECRET-KEY-1 line");
        }
        return new AgeIdentity(Bech32.decode(PREFIX, text, "the identity", X25519.SCALAR_SIZE));
    }

    /** Parses an age recipient ({@code age1...}) into its public key. */
    public static byte[] parseRecipient(String text) throws AnetException {
        if (Bech32.hasPrefix(PREFIX, text)) {
            throw Failure.INVALID.because(
                    "that is an identity (a secret key), not a recipient",
                    "use its public key, which starts with age1");
        }
        return Bech32.decode(RECIPIENT_PREFIX, text, "the recipient", X25519.POINT_SIZE);
    }

    public byte[] publicKey() {
        byte[] key = new byte[X25519.POINT_SIZE];
        X25519.generatePublicKey(secret, 0, key, 0);
        return key;
    }

    public String recipient() {
        return Bech32.encode(RECIPIENT_PREFIX, publicKey());
    }

    /** The shared secret. A key of low order, which would make it all zeros, is an error. */
    public byte[] agree(byte[] publicKey) throws IOException {
        byte[] shared = new byte[X25519.POINT_SIZE];
        if (!X25519.calculateAgreement(secret, 0, publicKey, 0, shared, 0)) {
            throw new IOException("an X25519 key is of low order");
        }
        return shared;
    }

    public String reveal() {
        return Bech32.encode(PREFIX, secret).toUpperCase(Locale.ROOT);
    }
}

package anet.crypto;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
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

    private static final int RECIPIENT_CHARS = 62;

    private final byte[] secret;

    private AgeIdentity(byte[] secret) {
        this.secret = secret;
    }

    public static AgeIdentity generate(RandomGenerator random) {
        byte[] secret = new byte[X25519.SCALAR_SIZE];
        random.nextBytes(secret);
        return new AgeIdentity(secret);
    }

    /** Any 32 bytes are a key. */
    public static AgeIdentity of(byte[] secret) {
        return new AgeIdentity(secret.clone());
    }

    /** Newer versions of age have further kinds of key, whose prefixes begin as these do. */
    private static void refuseOtherKinds(String text) throws AnetException {
        String key = SavedText.trim(text).toLowerCase(Locale.ROOT);
        if (key.matches("(?s)(age1pq1|age1tagpq1|age-secret-key-pq-1).*")) {
            throw Failure.INVALID.because("that is a post-quantum age key, which is not supported");
        } else if (key.matches("(?s)age-plugin-.*|age1[a-z0-9._+-]+1[a-z0-9]{45,}")
                && key.length() != RECIPIENT_CHARS) {
            throw Failure.INVALID.because("that is a key for an age plugin, which is not supported");
        }
    }

    public static AgeIdentity parse(String text) throws AnetException {
        refuseOtherKinds(text);
        if (Bech32.hasPrefix(RECIPIENT_PREFIX, text) || SshKey.typeOf(text).isPresent()) {
            throw Failure.INVALID.because(
                    "that is a recipient (a public key), not an identity",
                    "use the file with the AGE-SECRET-KEY-1 line, or ssh's private key");
        }
        return new AgeIdentity(Bech32.decode(PREFIX, text, "the identity", X25519.SCALAR_SIZE));
    }

    /** Parses an age recipient ({@code age1...}) into its public key. */
    public static byte[] parseRecipient(String text) throws AnetException {
        refuseOtherKinds(text);
        if (Bech32.hasPrefix(PREFIX, text) || SshKey.isPrivate(text)) {
            throw Failure.INVALID.because(
                    "that is an identity (a secret key), not a recipient",
                    "use its public key, which starts with age1 or ssh-");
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

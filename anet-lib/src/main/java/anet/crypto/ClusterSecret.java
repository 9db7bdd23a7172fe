package anet.crypto;

import anet.base.AnetException;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Locale;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The 32-byte secret that a cluster's nodes share; holding it makes a node a member. Only {@link #reveal}, {@link
 * #write} and an {@link Invite} expose it.
 */
public final class ClusterSecret {
    static final int BYTES = 32;
    private static final String PREFIX = "anet-cluster-secret-";

    private final byte[] secret;

    ClusterSecret(byte[] secret) {
        this.secret = secret;
    }

    /** @param random a secure source, outside of simulations */
    public static ClusterSecret generate(RandomGenerator random) {
        byte[] secret = new byte[BYTES];
        random.nextBytes(secret);
        return new ClusterSecret(secret);
    }

    public static ClusterSecret parse(String text) throws AnetException {
        return new ClusterSecret(Bech32.decode(PREFIX, text, "the cluster secret", BYTES));
    }

    public static ClusterSecret read(ByteReader in) {
        return new ClusterSecret(in.raw(BYTES));
    }

    public ByteWriter write(ByteWriter out) {
        return out.raw(secret);
    }

    /** The key that signs the members' TLS certificates. */
    public SigningKey authority() {
        return new SigningKey(Hkdf.derive(secret, new byte[0], "anet cluster authority v1"));
    }

    public String reveal() {
        return Bech32.encode(PREFIX, secret).toUpperCase(Locale.ROOT);
    }

    byte[] bytes() {
        return secret;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClusterSecret that && MessageDigest.isEqual(secret, that.secret);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(Sha256.of(secret));
    }
}

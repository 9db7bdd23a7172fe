package anet.crypto;

import anet.base.AnetException;
import anet.packet.NodeId;
import java.math.BigInteger;
import java.security.PublicKey;
import java.util.Arrays;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/**
 * An Ed25519 public key, which verifies signatures. Its text form is one Bech32 word that starts with {@code anetpub}.
 */
public final class VerifyingKey {
    public static final int BYTES = 32;
    public static final int SIGNATURE_BYTES = 64;
    private static final String PREFIX = "anetpub";

    /** @param point null if the key is not valid */
    private record Decoded(
            VerifyingKey key,
            Ed25519.@Nullable PublicPoint point,
            @Nullable PublicKey nativeKey) {}

    /** A release has thousands of records under one key, and decoding it costs a tenth of each check. */
    private static volatile @Nullable Decoded lastDecoded;

    private final byte[] key;

    public VerifyingKey(byte[] key) {
        if (key.length != BYTES) {
            throw new IllegalArgumentException("a public key has " + BYTES + " bytes");
        }
        this.key = key.clone();
    }

    public static VerifyingKey parse(String text) throws AnetException {
        return new VerifyingKey(Bech32.decode(PREFIX, text, "the public key", BYTES));
    }

    public boolean verifies(byte[] message, byte[] signature) {
        Decoded known = lastDecoded;
        if (known == null || !known.key.equals(this) || (known.nativeKey == null && NativeEd25519.isLoaded())) {
            known = new Decoded(this, Ed25519.validatePublicKeyPartialExport(key, 0), NativeEd25519.publicKey(key));
            lastDecoded = known;
        }
        return signature.length == SIGNATURE_BYTES
                && known.point != null
                && ((known.nativeKey != null && NativeEd25519.accepts(known.nativeKey, message, signature))
                        || Ed25519.verify(signature, 0, known.point, message, 0, message.length));
    }

    /**
     * The same point for X25519: u = (1 + y) / (1 - y), from RFC 7748. The key is public, so this need not take
     * constant time.
     */
    byte[] montgomery() {
        BigInteger prime = BigInteger.ONE.shiftLeft(255).subtract(BigInteger.valueOf(19));
        BigInteger y = new BigInteger(1, org.bouncycastle.util.Arrays.reverse(key)).clearBit(255);
        BigInteger inverse = BigInteger.ONE.subtract(y).modPow(prime.subtract(BigInteger.TWO), prime);
        return org.bouncycastle.util.Arrays.reverse(BigIntegers.asUnsignedByteArray(
                BYTES, BigInteger.ONE.add(y).multiply(inverse).mod(prime)));
    }

    public NodeId nodeId() {
        return NodeId.of(Sha256.of(key));
    }

    public byte[] toBytes() {
        return key.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VerifyingKey that && Arrays.equals(key, that.key);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(key);
    }

    @Override
    public String toString() {
        return Bech32.encode(PREFIX, key);
    }
}

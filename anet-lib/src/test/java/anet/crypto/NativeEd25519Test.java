package anet.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Random;
import java.util.Set;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Nodes with and without the native library must agree on every signature, or their stores would differ for ever. */
class NativeEd25519Test {
    private static final BigInteger GROUP_ORDER =
            BigInteger.TWO.pow(252).add(new BigInteger("27742317777372353535851937790883648493"));
    private static final byte[] MESSAGE = "message".getBytes(UTF_8);

    private final byte[] seed = Sha256.of(MESSAGE);
    private final SigningKey key = new SigningKey(seed);
    private final byte[] publicKey = key.verifyingKey().toBytes();

    @BeforeAll
    static void load() {
        assumeTrue(
                System.getProperty("os.name").equals("Linux")
                        && Set.of("amd64", "aarch64").contains(System.getProperty("os.arch")),
                "the library is not made for this platform");
        assertThat(NativeEd25519.load()).isTrue();
    }

    @Test
    void bothLibrariesMakeTheSameSignatures() {
        Random random = new Random(1);
        for (int length = 0; length < 300; length += 23) {
            byte[] message = new byte[length];
            random.nextBytes(message);
            byte[] expected = new byte[VerifyingKey.SIGNATURE_BYTES];
            Ed25519.sign(seed, 0, message, 0, length, expected, 0);
            assertThat(key.sign(message)).isEqualTo(expected);
            assertThat(NativeEd25519.accepts(NativeEd25519.publicKey(publicKey), message, expected))
                    .isTrue();
        }
    }

    @Test
    void aChangedSignatureIsRefused() {
        byte[] signature = key.sign(MESSAGE);
        for (int at = 0; at < signature.length; at++) {
            byte[] changed = signature.clone();
            changed[at] ^= (byte) (1 << at % 8);
            assertThat(key.verifyingKey().verifies(MESSAGE, changed)).isFalse();
        }
        BigInteger unreduced = number(Arrays.copyOfRange(signature, 32, 64)).add(GROUP_ORDER);
        assertThat(key.verifyingKey().verifies(MESSAGE, signature(Arrays.copyOf(signature, 32), unreduced)))
                .isFalse();
    }

    /** RFC 8032 lets a verifier multiply by the cofactor or not. A key's owner can make a signature on which that matters. */
    @Test
    void whereTheLibrariesDifferBouncyCastleDecides() throws NoSuchAlgorithmException {
        byte[] pointOfOrderTwo = HexFormat.of().parseHex("ec" + "ff".repeat(30) + "7f");
        MessageDigest sha512 = MessageDigest.getInstance("SHA-512");
        BigInteger secret = number(Arrays.copyOf(sha512.digest(seed), 32))
                .shiftRight(3)
                .shiftLeft(3)
                .clearBit(255)
                .setBit(254);
        BigInteger challenge = number(sha512.digest(Arrays.concatenate(pointOfOrderTwo, publicKey, MESSAGE)));
        byte[] signature = signature(pointOfOrderTwo, challenge.multiply(secret).mod(GROUP_ORDER));
        assertThat(NativeEd25519.accepts(NativeEd25519.publicKey(publicKey), MESSAGE, signature))
                .isFalse();
        assertThat(Ed25519.verify(signature, 0, publicKey, 0, MESSAGE, 0, MESSAGE.length))
                .isTrue();
        assertThat(key.verifyingKey().verifies(MESSAGE, signature)).isTrue();
    }

    private static BigInteger number(byte[] littleEndian) {
        return new BigInteger(1, Arrays.reverse(littleEndian));
    }

    private static byte[] signature(byte[] point, BigInteger scalar) {
        return Arrays.concatenate(point, Arrays.reverse(BigIntegers.asUnsignedByteArray(32, scalar)));
    }
}

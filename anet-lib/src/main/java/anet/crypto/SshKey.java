package anet.crypto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Streams;
import java.io.IOException;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.bouncycastle.crypto.params.RSAPrivateCrtKeyParameters;
import org.bouncycastle.crypto.util.OpenSSHPrivateKeyUtil;
import org.bouncycastle.crypto.util.OpenSSHPublicKeyUtil;
import org.bouncycastle.crypto.util.PrivateKeyFactory;
import org.jspecify.annotations.Nullable;

/** An ssh key of a type that age can encrypt to: a public key as in {@code authorized_keys}, or a private key's file. */
public final class SshKey {
    public static final String ED25519 = "ssh-ed25519";
    public static final String RSA = "ssh-rsa";
    private static final int MIN_RSA_BITS = 2048;
    private static final Pattern PUBLIC = Pattern.compile("(?:^|\\s)((?:ssh|ecdsa|sk)-\\S+)\\s+(\\S+)");
    private static final Pattern PRIVATE =
            Pattern.compile("-----BEGIN ([A-Z ]*)PRIVATE KEY-----(.*?)(-----END |\\z)", Pattern.DOTALL);

    /** How the file of a key without a passphrase starts: the cipher is "none". */
    private static final String PLAIN_START = "openssh-key-v1\0\0\0\0\4none";

    private final AsymmetricKeyParameter publicKey;
    private final @Nullable AsymmetricKeyParameter privateKey;

    private SshKey(AsymmetricKeyParameter publicKey, @Nullable AsymmetricKeyParameter privateKey) throws AnetException {
        this.publicKey = publicKey;
        this.privateKey = privateKey;
        if (publicKey instanceof RSAKeyParameters rsa && rsa.getModulus().bitLength() < MIN_RSA_BITS) {
            throw Failure.INVALID.because("the RSA key has fewer than " + MIN_RSA_BITS + " bits");
        }
    }

    /** The type of a public key, supported or not; empty if the text is no ssh key. */
    public static Optional<String> typeOf(String text) {
        return PUBLIC.matcher(text).results().findFirst().map(key -> key.group(1));
    }

    public static boolean isSupported(String type) {
        return type.equals(ED25519) || type.equals(RSA);
    }

    public static boolean isPrivate(String text) {
        return PRIVATE.matcher(text).find();
    }

    public static SshKey parsePublic(String text) throws AnetException {
        MatchResult line = PUBLIC.matcher(text).results().findFirst().orElseThrow();
        if (!isSupported(line.group(1))) {
            throw unsupported("the type " + line.group(1));
        }
        try {
            AsymmetricKeyParameter key =
                    OpenSSHPublicKeyUtil.parsePublicKey(Base64.getDecoder().decode(line.group(2)));
            if (line.group(1).equals(RSA)
                    ? key instanceof RSAKeyParameters
                    : key instanceof Ed25519PublicKeyParameters) {
                return new SshKey(key, null);
            }
        } catch (RuntimeException e) {
            throw garbled();
        }
        throw garbled();
    }

    public static SshKey parsePrivate(String text) throws AnetException {
        MatchResult pem = PRIVATE.matcher(text).results().findFirst().orElseThrow();
        String kind = pem.group(1).strip();
        AsymmetricKeyParameter key;
        try {
            byte[] bytes = Base64.getMimeDecoder().decode(pem.group(2).contains("ENCRYPTED") ? "" : pem.group(2));
            if (pem.group().contains("ENCRYPTED")
                    || (Streams.startsWith(bytes, "openssh") && !Streams.startsWith(bytes, PLAIN_START))) {
                throw Failure.INVALID.because(
                        "the ssh key has a passphrase, which is not supported",
                        "use a copy without one: ssh-keygen -p -N '' -f COPY");
            }
            if (new String(bytes, ISO_8859_1).matches("(?s).*sk-(ssh-ed25519|ecdsa-sha2-nistp256)@openssh\\.com.*")) {
                throw unsupported("a security token");
            }
            key = kind.isEmpty()
                    ? PrivateKeyFactory.createKey(bytes)
                    : OpenSSHPrivateKeyUtil.parsePrivateKeyBlob(bytes);
        } catch (AnetException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw garbled();
        }
        if (key instanceof Ed25519PrivateKeyParameters ed25519) {
            return new SshKey(ed25519.generatePublicKey(), key);
        } else if (key instanceof RSAPrivateCrtKeyParameters rsa) {
            return new SshKey(new RSAKeyParameters(false, rsa.getModulus(), rsa.getPublicExponent()), key);
        }
        throw unsupported("this type");
    }

    private static AnetException unsupported(String what) {
        return Failure.INVALID.because(
                "age does not support ssh keys of " + what, "use one of " + ED25519 + " or " + RSA);
    }

    private static AnetException garbled() {
        return Failure.INVALID.because("the ssh key is cut short or garbled");
    }

    public String type() {
        return publicKey instanceof RSAKeyParameters ? RSA : ED25519;
    }

    /** The public key, as ssh sends it. */
    public byte[] toWire() throws IOException {
        return OpenSSHPublicKeyUtil.encodePublicKey(publicKey);
    }

    /** Of an RSA key: the private key if it is known and wanted, else the public one. */
    public AsymmetricKeyParameter rsa(boolean wantsPrivate) {
        return wantsPrivate ? requireNonNull(privateKey) : publicKey;
    }

    /** Of an Ed25519 key. */
    public byte[] x25519PublicKey() {
        return new VerifyingKey(((Ed25519PublicKeyParameters) publicKey).getEncoded()).montgomery();
    }

    /** Of a private Ed25519 key. */
    public AgeIdentity x25519Identity() {
        return AgeIdentity.of(
                new SigningKey(((Ed25519PrivateKeyParameters) requireNonNull(privateKey)).getEncoded()).montgomery());
    }
}

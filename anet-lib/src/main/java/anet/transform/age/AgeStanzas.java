package anet.transform.age;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.crypto.AgeIdentity;
import anet.crypto.Hkdf;
import anet.crypto.SshKey;
import anet.module.TransformSettings;
import anet.packet.ByteWriter;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.crypto.generators.SCrypt;
import org.jspecify.annotations.Nullable;

/** Wraps and unwraps an age file key, for each kind of recipient and for a passphrase. */
final class AgeStanzas {
    static final int FILE_KEY_BYTES = 16;
    private static final String X25519 = "X25519";
    private static final String SCRYPT = "scrypt";
    private static final String POST_QUANTUM = "mlkem";
    static final String LABEL = "age-encryption.org/v1/";
    private static final int SALT_BYTES = 16;
    private static final int MAX_WORK = 22;

    /** What the program needs besides scrypt's table. */
    private static final long SPARE_BYTES = 40 << 20;

    private AgeStanzas() {}

    static List<AgeHeader.Stanza> wrap(byte[] fileKey, TransformSettings settings, SecureRandom random)
            throws IOException {
        String passphrase = settings.keys().passphrase();
        List<byte[]> recipients = new ArrayList<>();
        List<SshKey> sshKeys = new ArrayList<>();
        for (String recipient : settings.keys().recipients()) {
            Optional<String> sshType = SshKey.typeOf(recipient);
            if (sshType.isEmpty()) {
                recipients.add(AgeIdentity.parseRecipient(recipient));
            } else if (SshKey.isSupported(sshType.get())) {
                sshKeys.add(SshKey.parsePublic(recipient));
            } else {
                settings.warnings()
                        .accept("left out an ssh key of the type " + sshType.get() + ", which age does not support");
            }
        }
        for (String identity : settings.keys().identities()) {
            if (SshKey.isPrivate(identity)) {
                sshKeys.add(SshKey.parsePrivate(identity));
            } else {
                recipients.add(AgeIdentity.parse(identity).publicKey());
            }
        }
        if ((recipients.isEmpty() && sshKeys.isEmpty()) == (passphrase == null)) {
            throw Failure.INVALID.because(
                    "it needs either recipients or a passphrase",
                    "give -r RECIPIENT, -R FILE or -i FILE, or else --passphrase-file FILE");
        }
        List<AgeHeader.Stanza> stanzas = new ArrayList<>();
        if (passphrase != null) {
            byte[] salt = new byte[SALT_BYTES];
            random.nextBytes(salt);
            int work = settings.number("work", 18, 1, MAX_WORK);
            stanzas.add(new AgeHeader.Stanza(
                    List.of(SCRYPT, AgeHeader.encode(salt), Integer.toString(work)),
                    AgeStream.seal(stretch(passphrase, salt, work), fileKey)));
        }
        for (byte[] recipient : recipients) {
            AgeIdentity ephemeral = AgeIdentity.generate(random);
            byte[] key = wrapKey(X25519, ephemeral.agree(recipient), ephemeral.publicKey(), recipient);
            stanzas.add(new AgeHeader.Stanza(
                    List.of(X25519, AgeHeader.encode(ephemeral.publicKey())), AgeStream.seal(key, fileKey)));
        }
        for (SshKey key : sshKeys) {
            stanzas.add(SshStanzas.wrap(fileKey, key, random));
        }
        return stanzas;
    }

    static byte[] unwrap(List<AgeHeader.Stanza> stanzas, TransformSettings settings) throws IOException {
        if (stanzas.stream().anyMatch(stanza -> stanza.arguments().get(0).equals(SCRYPT))) {
            if (stanzas.size() > 1) {
                throw AgeHeader.malformed();
            }
            return withPassphrase(stanzas.get(0), settings);
        }
        if (settings.keys().identities().isEmpty()) {
            throw Failure.FAILED.because(
                    "the age data is encrypted to a key, and no identity was given", "give -i IDENTITY_FILE");
        }
        for (String text : settings.keys().identities()) {
            SshKey sshKey = SshKey.isPrivate(text) ? SshKey.parsePrivate(text) : null;
            AgeIdentity identity = sshKey == null ? AgeIdentity.parse(text) : null;
            for (AgeHeader.Stanza stanza : stanzas) {
                byte[] fileKey =
                        sshKey == null ? unwrap(stanza, requireNonNull(identity)) : SshStanzas.unwrap(stanza, sshKey);
                if (fileKey != null) {
                    return fileKey;
                }
            }
        }
        throw Failure.FAILED.because(
                "the age data is not encrypted to any of the given identities",
                stanzas.stream().anyMatch(stanza -> stanza.arguments().get(0).startsWith(POST_QUANTUM))
                        ? "it is encrypted to a post-quantum key, which is not supported"
                        : "");
    }

    private static byte @Nullable [] unwrap(AgeHeader.Stanza stanza, AgeIdentity identity) throws IOException {
        if (!stanza.arguments().get(0).equals(X25519)) {
            return null;
        }
        byte[] share = AgeHeader.decode(checked(stanza, 2).get(1), 32);
        return AgeStream.open(wrapKey(X25519, identity.agree(share), share, identity.publicKey()), stanza.body());
    }

    private static byte[] withPassphrase(AgeHeader.Stanza stanza, TransformSettings settings) throws IOException {
        List<String> arguments = checked(stanza, 3);
        byte[] salt = AgeHeader.decode(arguments.get(1), SALT_BYTES);
        if (!arguments.get(2).matches("[1-9]\\d?")) {
            throw AgeHeader.malformed();
        }
        int work = Integer.parseInt(arguments.get(2));
        int limit = settings.number("work", 20, 1, MAX_WORK);
        if (work > limit) {
            throw Failure.REFUSED.because(
                    "the age data asks for scrypt work " + work + ", over the limit of " + limit,
                    work > MAX_WORK ? "" : "allow it with -t age:work=" + work);
        }
        String passphrase = settings.keys().passphrase();
        if (passphrase == null) {
            throw Failure.FAILED.because(
                    "the age data is encrypted with a passphrase, and none was given", "give --passphrase-file FILE");
        }
        byte[] fileKey = AgeStream.open(stretch(passphrase, salt, work), stanza.body());
        if (fileKey == null) {
            throw Failure.FAILED.because(
                    "the passphrase does not open the age data",
                    passphrase.strip().equals(passphrase) ? "" : "it starts or ends with a space, and that counts");
        }
        return fileKey;
    }

    static List<String> checked(AgeHeader.Stanza stanza, int argumentCount) throws IOException {
        if (stanza.arguments().size() != argumentCount
                || stanza.body().length != FILE_KEY_BYTES + AgeStream.TAG_BYTES) {
            throw AgeHeader.malformed();
        }
        return stanza.arguments();
    }

    static byte[] wrapKey(String type, byte[] shared, byte[] share, byte[] recipient) {
        return Hkdf.derive(shared, new ByteWriter().raw(share).raw(recipient).toBytes(), LABEL + type);
    }

    private static byte[] stretch(String passphrase, byte[] salt, int work) throws AnetException {
        long neededBytes = (1024L << work) + SPARE_BYTES;
        if (Runtime.getRuntime().maxMemory() < neededBytes) {
            throw Failure.FAILED.because(
                    "this passphrase needs " + Units.formatSize(1024L << work) + " of memory, and Java may use only "
                            + Units.formatSize(Runtime.getRuntime().maxMemory()) + " in all",
                    "set ANET_JAVA_OPTS=-Xmx" + ((neededBytes + SPARE_BYTES) >> 20) + "m");
        }
        return SCrypt.generate(
                passphrase.getBytes(UTF_8),
                new ByteWriter()
                        .raw((LABEL + SCRYPT).getBytes(US_ASCII))
                        .raw(salt)
                        .toBytes(),
                1 << work,
                8,
                1,
                32);
    }
}

package anet.transform.age;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Failure;
import anet.crypto.AgeIdentity;
import anet.crypto.Hkdf;
import anet.module.TransformSettings;
import anet.packet.ByteWriter;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.crypto.generators.SCrypt;

/** Wraps and unwraps an age file key, for X25519 recipients and for a passphrase. */
final class AgeStanzas {
    static final int FILE_KEY_BYTES = 16;
    private static final String X25519 = "X25519";
    private static final String SCRYPT = "scrypt";
    private static final String LABEL = "age-encryption.org/v1/";
    private static final int SALT_BYTES = 16;
    private static final int MAX_WORK = 22;

    private AgeStanzas() {}

    static List<AgeHeader.Stanza> wrap(byte[] fileKey, TransformSettings settings, SecureRandom random)
            throws IOException {
        String passphrase = settings.keys().passphrase();
        List<byte[]> recipients = new ArrayList<>();
        for (String recipient : settings.keys().recipients()) {
            recipients.add(AgeIdentity.parseRecipient(recipient));
        }
        for (String identity : settings.keys().identities()) {
            recipients.add(AgeIdentity.parse(identity).publicKey());
        }
        if (recipients.isEmpty() == (passphrase == null)) {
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
            byte[] key = wrapKey(ephemeral.agree(recipient), ephemeral.publicKey(), recipient);
            stanzas.add(new AgeHeader.Stanza(
                    List.of(X25519, AgeHeader.encode(ephemeral.publicKey())), AgeStream.seal(key, fileKey)));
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
            AgeIdentity identity = AgeIdentity.parse(text);
            for (AgeHeader.Stanza stanza : stanzas) {
                if (stanza.arguments().get(0).equals(X25519)) {
                    byte[] share = AgeHeader.decode(checked(stanza, 2).get(1), 32);
                    byte[] fileKey =
                            AgeStream.open(wrapKey(identity.agree(share), share, identity.publicKey()), stanza.body());
                    if (fileKey != null) {
                        return fileKey;
                    }
                }
            }
        }
        throw Failure.FAILED.because("the age data is not encrypted to any of the given identities");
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

    private static List<String> checked(AgeHeader.Stanza stanza, int argumentCount) throws IOException {
        if (stanza.arguments().size() != argumentCount
                || stanza.body().length != FILE_KEY_BYTES + AgeStream.TAG_BYTES) {
            throw AgeHeader.malformed();
        }
        return stanza.arguments();
    }

    private static byte[] wrapKey(byte[] shared, byte[] share, byte[] recipient) {
        return Hkdf.derive(shared, new ByteWriter().raw(share).raw(recipient).toBytes(), LABEL + X25519);
    }

    private static byte[] stretch(String passphrase, byte[] salt, int work) {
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

package anet.transform.age;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import anet.crypto.AgeIdentity;
import anet.crypto.Hkdf;
import anet.crypto.Sha256;
import anet.crypto.SshKey;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.encodings.OAEPEncoding;
import org.bouncycastle.crypto.engines.RSABlindedEngine;
import org.jspecify.annotations.Nullable;

/** Wraps and unwraps an age file key for an ssh key, as age itself does. A stanza shows which key it is for. */
final class SshStanzas {
    private static final int TAG_BYTES = 4;

    private SshStanzas() {}

    static AgeHeader.Stanza wrap(byte[] fileKey, SshKey key, SecureRandom random) throws IOException {
        if (key.type().equals(SshKey.RSA)) {
            return new AgeHeader.Stanza(List.of(key.type(), tag(key)), requireNonNull(oaep(key, true, fileKey)));
        }
        AgeIdentity ephemeral = AgeIdentity.generate(random);
        byte[] wrapKey = wrapKey(key, ephemeral.agree(key.x25519PublicKey()), ephemeral.publicKey());
        return new AgeHeader.Stanza(
                List.of(key.type(), tag(key), AgeHeader.encode(ephemeral.publicKey())),
                AgeStream.seal(wrapKey, fileKey));
    }

    /** Returns null if the stanza is for another key. */
    static byte @Nullable [] unwrap(AgeHeader.Stanza stanza, SshKey key) throws IOException {
        List<String> arguments = stanza.arguments();
        if (arguments.size() < 2 || !arguments.subList(0, 2).equals(List.of(key.type(), tag(key)))) {
            return null;
        } else if (key.type().equals(SshKey.RSA)) {
            byte[] fileKey = oaep(key, false, stanza.body());
            return fileKey != null && fileKey.length == AgeStanzas.FILE_KEY_BYTES ? fileKey : null;
        }
        byte[] share = AgeHeader.decode(AgeStanzas.checked(stanza, 3).get(2), 32);
        return AgeStream.open(wrapKey(key, key.x25519Identity().agree(share), share), stanza.body());
    }

    private static String tag(SshKey key) throws IOException {
        return AgeHeader.encode(Arrays.copyOf(Sha256.of(key.toWire()), TAG_BYTES));
    }

    /** The shared secret is first multiplied by a number that depends on the ssh key. */
    private static byte[] wrapKey(SshKey key, byte[] shared, byte[] share) throws IOException {
        AgeIdentity tweak = AgeIdentity.of(Hkdf.derive(new byte[0], key.toWire(), AgeStanzas.LABEL + key.type()));
        return AgeStanzas.wrapKey(key.type(), tweak.agree(shared), share, key.x25519PublicKey());
    }

    private static byte @Nullable [] oaep(SshKey key, boolean encrypts, byte[] input) {
        OAEPEncoding cipher = new OAEPEncoding(
                new RSABlindedEngine(), new SHA256Digest(), (AgeStanzas.LABEL + key.type()).getBytes(US_ASCII));
        cipher.init(encrypts, key.rsa(!encrypts));
        try {
            return cipher.processBlock(input, 0, input.length);
        } catch (InvalidCipherTextException e) {
            return null;
        }
    }
}

package anet.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.southernstorm.noise.protocol.HandshakeState;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One side of a Noise handshake on X25519, AES-GCM and SHA-256, whose static keys are Ed25519 keys in their Montgomery
 * form. A step takes milliseconds, so it belongs on a worker. One thread at a time may use it.
 */
public final class NoiseHandshake {
    private static final int MAX_OVERHEAD_BYTES = 96;

    private final HandshakeState state;

    /**
     * @param pattern NK or XK
     * @param remote the responder's key, for the initiator; null for the responder
     * @param ephemeral 32 random bytes
     */
    public NoiseHandshake(
            String pattern,
            String prologue,
            @Nullable SigningKey local,
            @Nullable VerifyingKey remote,
            byte[] ephemeral)
            throws GeneralSecurityException {
        state = new HandshakeState(
                "Noise_" + pattern + "_25519_AESGCM_SHA256",
                remote == null ? HandshakeState.RESPONDER : HandshakeState.INITIATOR);
        state.setPrologue(prologue.getBytes(US_ASCII), 0, prologue.length());
        if (local != null) {
            state.getLocalKeyPair().setPrivateKey(local.montgomery(), 0);
        }
        if (remote != null) {
            state.getRemotePublicKey().setPublicKey(remote.montgomery(), 0);
        }
        state.getFixedEphemeralKey().setPrivateKey(ephemeral, 0);
        state.start();
    }

    public byte[] write(byte[] payload) throws GeneralSecurityException {
        byte[] message = new byte[payload.length + MAX_OVERHEAD_BYTES];
        return Arrays.copyOf(message, state.writeMessage(message, 0, payload, 0, payload.length));
    }

    /** Returns the payload, or throws if the message is not authentic. */
    public byte[] read(byte[] message) throws GeneralSecurityException {
        byte[] payload = new byte[message.length];
        return Arrays.copyOf(payload, state.readMessage(message, 0, message.length, payload, 0));
    }

    /** Whether the other side has proved that it holds this key. */
    public boolean isWith(VerifyingKey key) {
        byte[] proved = new byte[VerifyingKey.BYTES];
        state.getRemotePublicKey().getPublicKey(proved, 0);
        return MessageDigest.isEqual(proved, key.montgomery());
    }
}

package anet.crypto;

import anet.packet.MalformedException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * One direction of an ordered stream of cells, on the JDK's AES-256-GCM. The nonce counts the cells, so one that is
 * changed, repeated, dropped or out of order does not open.
 */
public final class CellCipher {
    public static final int KEY_BYTES = 32;
    private static final int TAG_BYTES = 16;

    private final SecretKeySpec key;
    private final Cipher cipher;
    private long cells;

    public CellCipher(byte[] key) {
        this.key = new SecretKeySpec(key, "AES");
        try {
            this.cipher = Cipher.getInstance("AES/GCM/NoPadding");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES-GCM", e);
        }
    }

    public byte[] seal(byte[] plain) {
        return run(Cipher.ENCRYPT_MODE, plain);
    }

    /** @throws MalformedException if it is not the next cell */
    public byte[] open(byte[] sealed) {
        if (sealed.length < TAG_BYTES) {
            throw new MalformedException("a cell is too short");
        }
        return run(Cipher.DECRYPT_MODE, sealed);
    }

    private byte[] run(int mode, byte[] bytes) {
        try {
            cipher.init(
                    mode,
                    key,
                    new GCMParameterSpec(
                            8 * TAG_BYTES,
                            ByteBuffer.allocate(12).putLong(4, cells++).array()));
            return cipher.doFinal(bytes);
        } catch (AEADBadTagException e) {
            throw new MalformedException("a cell is not authentic");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}

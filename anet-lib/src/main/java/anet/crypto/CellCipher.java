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

    /** @param headroom the bytes that the result has free at its start */
    public byte[] seal(ByteBuffer plain, int headroom) {
        return run(Cipher.ENCRYPT_MODE, plain, new byte[headroom + plain.remaining() + TAG_BYTES], headroom);
    }

    /** @throws MalformedException if it is not the next cell */
    public byte[] open(ByteBuffer sealed) {
        if (sealed.remaining() < TAG_BYTES) {
            throw new MalformedException("a cell is too short");
        }
        return run(Cipher.DECRYPT_MODE, sealed, new byte[sealed.remaining() - TAG_BYTES], 0);
    }

    private byte[] run(int mode, ByteBuffer in, byte[] out, int outStart) {
        try {
            cipher.init(
                    mode,
                    key,
                    new GCMParameterSpec(
                            8 * TAG_BYTES,
                            ByteBuffer.allocate(12).putLong(4, cells++).array()));
            cipher.doFinal(in.array(), in.arrayOffset() + in.position(), in.remaining(), out, outStart);
            return out;
        } catch (AEADBadTagException e) {
            throw new MalformedException("a cell is not authentic");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}

package anet.crypto;

import anet.packet.ByteReader;
import anet.packet.MalformedException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Encrypts or decrypts one direction of an ordered stream of cells (the messages of proxy chains and channels), with
 * the JDK's AES-256-GCM. The nonce counts the cells, so decryption fails if a cell is changed, repeated, dropped or out
 * of order.
 */
public final class CellCipher {
    public static final int KEY_BYTES = 32;
    public static final int TAG_BYTES = 16;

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

    /** Encrypts in place. The last {@link #TAG_BYTES} of {@code cell} are room for the tag. */
    public void seal(ByteBuffer cell) {
        run(
                Cipher.ENCRYPT_MODE,
                cell.slice(cell.position(), cell.remaining() - TAG_BYTES),
                cell.array(),
                cell.arrayOffset() + cell.position());
    }

    /**
     * Decrypts the next cell.
     *
     * @param scratch if large enough, the message is written at its end; otherwise a new array is used
     * @throws MalformedException if {@code sealed} is not the authentic next cell
     */
    public ByteReader open(ByteBuffer sealed, byte[] scratch) {
        int size = sealed.remaining() - TAG_BYTES;
        if (size < 0) {
            throw new MalformedException("a cell is too short");
        }
        byte[] out = size <= scratch.length ? scratch : new byte[size];
        run(Cipher.DECRYPT_MODE, sealed, out, out.length - size);
        return new ByteReader(out, out.length - size);
    }

    private void run(int mode, ByteBuffer in, byte[] out, int outStart) {
        try {
            cipher.init(
                    mode,
                    key,
                    new GCMParameterSpec(
                            8 * TAG_BYTES,
                            ByteBuffer.allocate(12).putLong(4, cells++).array()));
            cipher.doFinal(in.array(), in.arrayOffset() + in.position(), in.remaining(), out, outStart);
        } catch (AEADBadTagException e) {
            throw new MalformedException("a cell is not authentic");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}

package anet.transform.age;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.BlockInput;
import anet.base.SavedStream;
import anet.base.SavedText;
import anet.base.Streams;
import anet.crypto.Hkdf;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import anet.transform.text.Base64Input;
import anet.transform.text.Base64Output;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The {@code age} format (age v1, c2sp.org/age), which encrypts to X25519 or ssh keys or with a passphrase. */
public final class Age extends SingleFormat {
    private static final String ARMOR_START = "-----BEGIN AGE ENCRYPTED FILE-----";
    private static final String ARMOR_END = "-----END AGE ENCRYPTED FILE-----";
    private static final int NONCE_BYTES = 16;

    public Age() {
        super(
                "AGE1",
                "age",
                "Encrypts, to recipients or with a passphrase.",
                Set.of(Trait.MAGIC, Trait.ENCRYPTS),
                Map.of(
                        "armor",
                        "write text",
                        "work",
                        "a passphrase's scrypt cost as a power of two: when encoding (18, which takes 256 MiB), and the most that decoding accepts (20)"));
    }

    @Override
    public boolean recognises(Format format, byte[] head) {
        return Streams.startsWith(head, "age-encryption.org/")
                || SavedStream.head(head).stripLeading().startsWith(ARMOR_START);
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream target) throws IOException {
        SecureRandom random = new SecureRandom();
        byte[] fileKey = new byte[AgeStanzas.FILE_KEY_BYTES];
        random.nextBytes(fileKey);
        byte[] header = AgeHeader.write(AgeStanzas.wrap(fileKey, settings, random), fileKey);
        OutputStream out = target;
        if (settings.flag("armor")) {
            target.write((ARMOR_START + "\n").getBytes(US_ASCII));
            out = new Base64Output(target, Base64.getEncoder(), 64, "\n", ARMOR_END + "\n");
        }
        byte[] nonce = new byte[NONCE_BYTES];
        random.nextBytes(nonce);
        out.write(header);
        out.write(nonce);
        return AgeStream.encrypt(Hkdf.derive(fileKey, nonce, "payload"), out);
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream source) throws IOException {
        BufferedInputStream in = SavedStream.open(source);
        String head = new String(Streams.peek(in, HEAD_BYTES), ISO_8859_1);
        if (head.stripLeading().startsWith(ARMOR_START)) {
            in.skipNBytes(head.indexOf(ARMOR_START) + (long) ARMOR_START.length());
            in = Streams.buffered(new Base64Input(upToArmorEnd(in)));
        }
        AgeHeader header = AgeHeader.read(in);
        byte[] fileKey = AgeStanzas.unwrap(header.stanzas(), settings);
        header.verify(fileKey);
        byte[] nonce = in.readNBytes(NONCE_BYTES);
        if (nonce.length < NONCE_BYTES) {
            throw new EOFException();
        }
        return AgeStream.decrypt(Hkdf.derive(fileKey, nonce, "payload"), in);
    }

    private static InputStream upToArmorEnd(InputStream in) {
        return new BlockInput() {
            private boolean ended;

            @Override
            protected @Nullable ByteBuffer nextBlock() throws IOException {
                if (ended) {
                    return null;
                }
                byte[] block = in.readNBytes(16 << 10);
                String text = new String(block, ISO_8859_1);
                int dash = text.indexOf('-');
                ended = dash >= 0 || block.length == 0;
                if (ended
                        && !SavedText.trim(text.substring(Math.max(0, dash))
                                        + new String(in.readNBytes(HEAD_BYTES), ISO_8859_1))
                                .equals(ARMOR_END)) {
                    throw new IOException("its armor does not end with " + ARMOR_END);
                }
                return ByteBuffer.wrap(block, 0, dash < 0 ? block.length : dash);
            }
        };
    }
}

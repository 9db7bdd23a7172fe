package anet.transform.archive;

import anet.base.AnetException;
import anet.base.Failure;
import anet.module.TransformSettings;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Optional;

/** Decodes the file names in an archive, and never replaces a byte: two names could become one. */
final class EntryNames {
    private EntryNames() {}

    static Charset charset(TransformSettings settings, String fallback) throws AnetException {
        String name = settings.text("charset", fallback);
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw Failure.INVALID.because("charset '" + name + "' is not known");
        }
    }

    static Optional<String> decode(byte[] name, Charset charset) {
        try {
            return Optional.of(
                    charset.newDecoder().decode(ByteBuffer.wrap(name)).toString());
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    static AnetException undecodable(byte[] name, Charset charset, String format) {
        return Failure.FAILED.because(
                "the name '" + new String(name, charset) + "' in the " + format + " data is not " + charset,
                "name its encoding, as in -t " + format + ":charset=ISO-8859-1");
    }
}

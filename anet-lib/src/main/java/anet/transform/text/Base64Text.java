package anet.transform.text;

import anet.base.Failure;
import anet.base.SavedStream;
import anet.module.TransformSettings;
import anet.transform.SingleFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * The {@code base64} format (RFC 4648). It decodes the standard and the URL-safe alphabet, wrapped or not, padded or
 * not.
 */
public final class Base64Text extends SingleFormat {
    public Base64Text() {
        super(
                "BS64",
                "base64",
                "Turns any data into text.",
                Set.of(Trait.TEXT),
                Map.of(
                        "wrap",
                        "characters a line, a multiple of 4, or 0 for one line (76)",
                        "url",
                        "use the URL-safe alphabet"));
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException {
        int width = settings.number("wrap", 76, 0, 4096);
        if (width % 4 != 0) {
            throw Failure.INVALID.because("wrap is " + width + ", not a multiple of 4");
        }
        return new Base64Output(
                out, settings.flag("url") ? Base64.getUrlEncoder() : Base64.getEncoder(), width, "\n", "");
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream in) {
        return new Base64Input(in);
    }

    /**
     * Guesses, as base64 has no magic number: the text must use only the base64 alphabet, have upper-case letters, and
     * be padded or longer than a word.
     */
    @Override
    public boolean recognises(Format format, byte[] head) {
        String text = SavedStream.head(head).strip();
        String first = text.lines().findFirst().orElse("").strip();
        return text.lines().allMatch(line -> line.strip().matches("[\\w+/-]*+={0,2}"))
                && (first.length() >= 20 || first.endsWith("="))
                && !first.toLowerCase(Locale.ROOT).equals(first);
    }
}

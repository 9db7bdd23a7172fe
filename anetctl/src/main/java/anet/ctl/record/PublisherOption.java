package anet.ctl.record;

import anet.base.AnetException;
import anet.crypto.VerifyingKey;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --publisher}. */
final class PublisherOption {
    @Option(
            names = "--publisher",
            paramLabel = "PUBLIC",
            description = "The public key whose signed records are meant.")
    private @Nullable String text;

    @Nullable
    VerifyingKey key() throws AnetException {
        return text == null ? null : VerifyingKey.parse(text);
    }
}

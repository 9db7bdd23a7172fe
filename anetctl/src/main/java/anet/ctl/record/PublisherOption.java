package anet.ctl.record;

import anet.base.AnetException;
import anet.crypto.VerifyingKey;
import anet.folder.PublishedFolder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --publisher} option, which selects the records that a given public key has signed. */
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

    PublishedFolder apply(PublishedFolder shared) throws AnetException {
        return text == null ? shared : shared.publishedBy(VerifyingKey.parse(text));
    }
}

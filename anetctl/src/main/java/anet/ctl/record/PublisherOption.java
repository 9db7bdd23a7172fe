package anet.ctl.record;

import anet.config.Home;
import anet.crypto.VerifyingKey;
import anet.folder.PublicKeys;
import anet.folder.PublishedFolder;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --publisher} option, which selects the records that a given public key has signed. */
final class PublisherOption {
    @Option(
            names = "--publisher",
            paramLabel = "PUBLIC",
            description = "The public key, or its alias, whose signed records are meant.")
    private @Nullable String text;

    @Nullable
    VerifyingKey key(Home home) throws IOException {
        return text == null ? null : new PublicKeys(home).resolve(text);
    }

    PublishedFolder apply(PublishedFolder shared, Home home) throws IOException {
        return text == null ? shared : shared.publishedBy(new PublicKeys(home).resolve(text));
    }
}

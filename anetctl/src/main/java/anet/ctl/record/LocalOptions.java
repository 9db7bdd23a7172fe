package anet.ctl.record;

import anet.command.WriteOptions;
import anet.config.Home;
import anet.crypto.VerifyingKey;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The {@code --local} and {@code --publisher} options of a change or a delete. A local write affects only this node's
 * copy, and is the only way to alter a record that somebody else's key has signed.
 */
final class LocalOptions {
    @Option(names = "--local", description = "Affect this node's copy alone, until a newer version arrives.")
    boolean local;

    @Mixin
    private final PublisherOption publisher = new PublisherOption();

    WriteOptions apply(WriteOptions options) {
        return local ? options.locally() : options;
    }

    @Nullable
    VerifyingKey publisher(@Nullable VerifyingKey signer, Home home) throws IOException {
        VerifyingKey given = publisher.key(home);
        return given == null ? signer : given;
    }
}

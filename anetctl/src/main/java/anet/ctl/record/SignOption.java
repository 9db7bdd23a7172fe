package anet.ctl.record;

import anet.cli.Program;
import anet.command.WriteOptions;
import anet.crypto.VerifyingKey;
import anet.folder.PublicKeys;
import anet.folder.PublishedFolder;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --sign} option, which names the key in the home that signs the records that a command writes. */
final class SignOption {
    @Option(
            names = "--sign",
            paramLabel = "KEY",
            description = "Act as the publisher of this key's records; see 'anetctl key'.")
    private @Nullable String name;

    WriteOptions apply(WriteOptions options) {
        return name == null ? options : options.signedWith(name);
    }

    /**
     * Returns the public key, or null without {@code --sign}. Throws if there is no such key, so that an empty name
     * from an unset shell variable never writes a shared record.
     */
    @Nullable
    VerifyingKey publisher(Program program) throws IOException {
        return name == null ? null : new PublicKeys(program.home()).ofKey(name);
    }

    PublishedFolder apply(PublishedFolder shared) throws IOException {
        return name == null ? shared : shared.signedWith(name);
    }
}

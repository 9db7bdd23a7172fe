package anet.pack;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.Failure;
import anet.base.file.PrivateFiles;
import anet.cli.Program;
import anet.crypto.AgeIdentity;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code anet-pack keygen}: generates an age identity, the secret key that decrypts age files. */
@CommandLine.Command(
        name = "keygen",
        description = "Make an age identity, in the form that age-keygen writes.",
        footer = {"%nExample:", "  anet-pack keygen -o key.txt > recipient.txt"})
final class KeygenCommand implements Program.Action {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write it to a new file of mode 0600, and print the public key.")
    private @Nullable Path file;

    @Override
    public int run(Program program) throws IOException {
        AgeIdentity identity = AgeIdentity.generate(new SecureRandom());
        String text = "# public key: " + identity.recipient() + "\n" + identity.reveal();
        if (file == null || file.toString().equals("-")) {
            program.stdout().line(text);
            return 0;
        }
        try {
            PrivateFiles.create(file, (text + "\n").getBytes(US_ASCII));
        } catch (FileAlreadyExistsException e) {
            throw Failure.REFUSED.because(file + " exists, and a key is never overwritten");
        }
        program.stdout().line(identity.recipient());
        return 0;
    }
}

package anet.transform.pipeline;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.crypto.AgeIdentity;
import anet.crypto.SshKey;
import anet.module.TransformSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that give keys to a format that encrypts. A secret is never an argument, only the name of its file. */
public final class KeyOptions {
    @Option(
            names = {"-r", "--recipient"},
            paramLabel = "RECIPIENT",
            description = "age: encrypt to this public key, of age or ssh; may be repeated.")
    private List<String> recipients = new ArrayList<>();

    @Option(
            names = {"-R", "--recipients-file"},
            paramLabel = "FILE",
            description = "age: encrypt to the public keys in a file, one a line.")
    private List<Path> recipientFiles = new ArrayList<>();

    @Option(
            names = {"-i", "--identity"},
            paramLabel = "FILE",
            description = "age: decrypt with the secret keys or the ssh key in a file, or encrypt to them.")
    private List<Path> identityFiles = new ArrayList<>();

    @Option(
            names = "--passphrase-file",
            paramLabel = "FILE",
            description = "age: use the first line of a file as the passphrase.")
    private @Nullable Path passphraseFile;

    @FunctionalInterface
    private interface Check {
        void accept(String key) throws AnetException;
    }

    public TransformSettings.Keys forEncoding() throws AnetException {
        for (String recipient : recipients) {
            checkRecipient(recipient);
        }
        List<String> all = new ArrayList<>(recipients);
        all.addAll(read(recipientFiles, KeyOptions::checkListedRecipient));
        return new TransformSettings.Keys(all, read(identityFiles, KeyOptions::checkIdentity), passphrase());
    }

    public TransformSettings.Keys forDecoding() throws AnetException {
        if (!recipients.isEmpty() || !recipientFiles.isEmpty()) {
            throw Failure.INVALID.because("recipients are for encoding", "decrypt with -i IDENTITY_FILE");
        }
        return forEncoding();
    }

    /** A list of somebody's ssh keys may have types that age cannot use. Those are left out later, with a warning. */
    private static void checkListedRecipient(String key) throws AnetException {
        if (SshKey.typeOf(key).stream().allMatch(SshKey::isSupported)) {
            checkRecipient(key);
        }
    }

    private static void checkRecipient(String key) throws AnetException {
        if (SshKey.typeOf(key).isPresent()) {
            SshKey.parsePublic(key);
        } else {
            AgeIdentity.parseRecipient(key);
        }
    }

    private static void checkIdentity(String key) throws AnetException {
        if (SshKey.isPrivate(key)) {
            SshKey.parsePrivate(key);
        } else {
            AgeIdentity.parse(key);
        }
    }

    private static List<String> read(List<Path> files, Check check) throws AnetException {
        List<String> keys = new ArrayList<>();
        for (Path file : files) {
            SavedText text = SavedText.read(file);
            if (text.entries().isEmpty()) {
                throw Failure.INVALID.because(file + " holds no key");
            }
            for (String key : SshKey.isPrivate(text.text()) ? List.of(text.text()) : text.entries()) {
                try {
                    check.accept(key);
                } catch (AnetException e) {
                    throw e.about(file + ":"
                            + text.text()
                                    .substring(0, text.text().indexOf(key) + 1)
                                    .lines()
                                    .count());
                }
                keys.add(key);
            }
        }
        return keys;
    }

    private @Nullable String passphrase() throws AnetException {
        if (passphraseFile == null) {
            return null;
        }
        String line = SavedText.read(passphraseFile).text().lines().findFirst().orElse("");
        if (line.isEmpty()) {
            throw Failure.INVALID.because("the first line of " + passphraseFile + " is empty");
        }
        return line;
    }
}

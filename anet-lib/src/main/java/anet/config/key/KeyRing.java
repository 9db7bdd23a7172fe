package anet.config.key;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.base.Spelling;
import anet.base.file.PrivateFiles;
import anet.base.file.SafePaths;
import anet.config.Home;
import anet.config.NodeConfig;
import anet.crypto.SigningKey;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Reads and adds the named Ed25519 keys in a node's home, which sign records and identify the ends of channels. Each
 * key is one line in its own file of mode 0600.
 */
public record KeyRing(Home home) {
    private static final String SUFFIX = ".key";

    private Path folder() {
        return home.folder().resolve("keys");
    }

    Path file(String name) throws AnetException {
        if (!NodeConfig.isName(name)) {
            throw Failure.INVALID.because("that is not a valid key name", NodeConfig.NAME_RULE);
        }
        return folder().resolve(name + SUFFIX);
    }

    public List<String> names() throws IOException {
        return namesIn(folder(), SUFFIX);
    }

    static List<String> namesIn(Path folder, String suffix) throws IOException {
        List<Path> files = Files.isDirectory(folder) ? SafePaths.children(folder) : List.of();
        return files.stream()
                .map(file -> String.valueOf(file.getFileName()))
                .filter(name -> name.endsWith(suffix))
                .map(name -> name.substring(0, name.length() - suffix.length()))
                .toList();
    }

    public SigningKey get(String name) throws IOException {
        Path file = file(name);
        if (Files.notExists(file)) {
            throw missing(name);
        }
        SavedText text = SavedText.read(file);
        try {
            return parse(text);
        } catch (AnetException e) {
            throw e.about(file.toString());
        }
    }

    /** Reads what {@link #format} wrote. */
    public static SigningKey parse(SavedText text) throws AnetException {
        return SigningKey.parse(String.join("", text.entries()));
    }

    public static String format(SigningKey key) {
        return "# public key: " + key.verifyingKey() + "\n" + key.reveal() + "\n";
    }

    public boolean has(String name) {
        return NodeConfig.isName(name) && Files.exists(folder().resolve(name + SUFFIX));
    }

    public void delete(String name) throws IOException {
        if (!Files.deleteIfExists(file(name))) {
            throw missing(name);
        }
    }

    private AnetException missing(String name) throws IOException {
        if (new Aliases(home).has(name)) {
            return Failure.NOT_FOUND.because(
                    "there is no key '" + name + "'", "that is an alias, which holds only a public key");
        }
        return Failure.NOT_FOUND.because(
                "there is no key '" + name + "'",
                names().isEmpty() ? "make it with 'anetctl key new " + name + "'" : Spelling.suggest(name, names()));
    }

    /** A key is never replaced; adding the same one again does nothing. */
    public void add(String name, SigningKey key) throws IOException {
        Path file = file(name);
        PrivateFiles.createFolder(home.folder());
        try {
            PrivateFiles.create(file, format(key).getBytes(US_ASCII));
        } catch (FileAlreadyExistsException e) {
            if (!get(name).verifyingKey().equals(key.verifyingKey())) {
                throw Failure.REFUSED.because(
                        "there is a key '" + name + "' already",
                        "'anetctl key show " + name + "' prints its public key");
            }
        }
    }
}

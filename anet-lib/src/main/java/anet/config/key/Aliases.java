package anet.config.key;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.base.Spelling;
import anet.base.file.PrivateFiles;
import anet.config.Home;
import anet.config.NodeConfig;
import anet.crypto.VerifyingKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/** Names for public keys. Each alias is a file in the home that holds one public key. The home's own keys have names already. */
public record Aliases(Home home) {
    private static final String SUFFIX = ".pub";
    private static final String KEY_PREFIX = "anetpub1";

    private Path folder() {
        return home.folder().resolve("aliases");
    }

    private Path file(String name) throws AnetException {
        if (!NodeConfig.isName(name) || resemblesKey(name)) {
            throw Failure.INVALID.because("'" + name + "' is not a valid alias", NodeConfig.NAME_RULE);
        }
        return folder().resolve(name + SUFFIX);
    }

    private static boolean resemblesKey(String text) {
        return text.toLowerCase(Locale.ROOT).startsWith(KEY_PREFIX);
    }

    public List<String> names() throws IOException {
        return KeyRing.namesIn(folder(), SUFFIX);
    }

    /** The aliases, and the names of the home's own keys. */
    public Set<String> allNames() throws IOException {
        Set<String> all = new TreeSet<>(names());
        all.addAll(new KeyRing(home).names());
        return all;
    }

    public boolean has(String name) {
        return NodeConfig.isName(name) && Files.exists(folder().resolve(name + SUFFIX));
    }

    /** Reads a public key, an alias, or the name of one of the home's keys. */
    public VerifyingKey resolve(String given) throws IOException {
        String text = SavedText.trim(given);
        if (has(text)) {
            SavedText saved = SavedText.read(file(text));
            try {
                return VerifyingKey.parse(String.join("", saved.entries()));
            } catch (AnetException e) {
                throw e.about(file(text).toString());
            }
        } else if (new KeyRing(home).has(text)) {
            return new KeyRing(home).get(text).verifyingKey();
        } else if (NodeConfig.isName(text) && !resemblesKey(text)) {
            throw Failure.INVALID.because(
                    "'" + text + "' is not a public key, an alias or a key of this home",
                    allNames().isEmpty()
                            ? "'anetctl alias add " + text + " PUBLIC' makes it an alias"
                            : Spelling.suggest(text, allNames()));
        }
        return VerifyingKey.parse(given);
    }

    /** An alias is never replaced; adding the same one again does nothing. */
    public void add(String name, VerifyingKey key) throws IOException {
        Path file = file(name);
        if ((has(name) || new KeyRing(home).has(name)) && !resolve(name).equals(key)) {
            throw Failure.REFUSED.because(
                    "'" + name + "' stands for another key already",
                    has(name)
                            ? "'anetctl alias remove " + name + "' frees the name"
                            : "it is one of this home's own keys");
        }
        if (!has(name)) {
            PrivateFiles.createFolder(home.folder());
            PrivateFiles.create(file, (key + "\n").getBytes(US_ASCII));
        }
    }

    public void remove(String name) throws IOException {
        if (!Files.deleteIfExists(file(name))) {
            throw Failure.NOT_FOUND.because("there is no alias '" + name + "'", Spelling.suggest(name, names()));
        }
    }
}

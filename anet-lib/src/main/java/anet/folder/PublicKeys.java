package anet.folder;

import anet.base.Json;
import anet.config.ClientFiles;
import anet.config.Home;
import anet.config.key.Aliases;
import anet.config.key.KeyRing;
import anet.crypto.VerifyingKey;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.Set;

/** Turns the names of a home's keys and aliases into public keys. A user who may only reach the home's socket asks the daemon. */
public record PublicKeys(Home home) {
    /** The public half of one of the home's own keys. */
    public VerifyingKey ofKey(String name) throws IOException {
        return mayRead()
                ? new KeyRing(home).get(name).verifyingKey()
                : ask(new Json().put("name", name).put("own", true));
    }

    /** Takes a public key, an alias, or the name of a key. */
    public VerifyingKey resolve(String text) throws IOException {
        return mayRead() ? new Aliases(home).resolve(text) : ask(new Json().put("name", text));
    }

    /** The names of the keys and aliases; none for a user who cannot list them. */
    public Set<String> names() throws IOException {
        return mayRead() ? new Aliases(home).allNames() : Set.of();
    }

    private boolean mayRead() {
        return !ClientFiles.isSocketOnly(home);
    }

    private VerifyingKey ask(Json argument) throws IOException {
        try (AnetClient client = AnetClient.connect(home.folder())) {
            return VerifyingKey.parse(Json.parse(client.call("", "key.public", argument.toString()))
                    .text("key"));
        }
    }
}

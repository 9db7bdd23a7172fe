package anet.config;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A node's home folder, and the paths of what it holds: configuration, keys, data and socket. */
public record Home(Path folder) {
    public Home {
        folder = folder.toAbsolutePath();
    }

    /** The given folder, else {@code ANET_HOME}, else {@code ~/.anet}. */
    public static Home locate(@Nullable Path given) {
        if (given != null) {
            return new Home(given);
        }
        String named = System.getenv("ANET_HOME");
        if (named != null && !named.isEmpty()) {
            return new Home(Path.of(named));
        }
        String user = System.getenv("HOME");
        return new Home(Path.of(user == null || user.isEmpty() ? System.getProperty("user.home") : user, ".anet"));
    }

    public Path config() {
        return folder.resolve("anet.xml");
    }

    public Path socket() {
        return folder.resolve("anetd.sock");
    }

    /** Holds the daemon's process id, and is locked while it runs. */
    public Path lock() {
        return folder.resolve("anetd.pid");
    }

    public Path log() {
        return folder.resolve("anetd.log");
    }

    public Path nodeKey() {
        return folder.resolve("node.key");
    }

    public Path secret(String cluster) {
        return folder.resolve("clusters").resolve(cluster + ".secret");
    }

    /** Where the node that locks a cluster writes the recovery key, for the operator to move elsewhere. */
    public Path recoveryKey(String cluster) {
        return secret(cluster).resolveSibling(cluster + ".recovery");
    }

    public Path data() {
        return folder.resolve("data");
    }

    public Path modules() {
        return folder.resolve("modules");
    }
}

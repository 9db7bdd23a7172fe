package anet.daemon;

import anet.base.Failure;
import anet.config.ConfigFile;
import anet.config.Home;
import anet.config.NodeConfig;
import anet.node.home.HomeLock;
import anet.node.home.LockFiles;
import anet.node.home.StartOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import picocli.CommandLine.Option;

/** The {@code --new-key} option. It is no start option, since a service's command line would repeat it at each start. */
final class NewKeyOption {
    @Option(
            names = "--new-key",
            description =
                    "Give the node a new key and id, as a cloned machine needs. The old key stays in node.key.old.")
    private boolean given;

    private boolean applied;

    /** Throws if the new key would be no member, and nothing would admit it. */
    void check(Home home, StartOptions options) throws IOException {
        if (given && Files.exists(home.config())) {
            String cluster =
                    NodeConfig.of(ConfigFile.read(home.config())).cluster("").name();
            if (options.invites().isEmpty()
                    && new LockFiles(home, cluster).log().isLocked()) {
                throw Failure.REFUSED.because(
                        "cluster '" + cluster
                                + "' is locked, so a new key would be neither a member nor an administrator",
                        "add --join-file with a new invite");
            }
        }
    }

    void apply(Home home) throws IOException {
        if (given && Files.exists(home.nodeKey())) {
            HomeLock lock = HomeLock.acquire(home);
            try (lock) {
                Files.move(home.nodeKey(), Path.of(home.nodeKey() + ".old"), StandardCopyOption.ATOMIC_MOVE);
                applied = true;
            }
        }
    }

    /** Puts the old key back after a start that failed, as when its invite was refused. */
    void undo(Home home) throws IOException {
        if (applied) {
            Files.move(Path.of(home.nodeKey() + ".old"), home.nodeKey(), StandardCopyOption.ATOMIC_MOVE);
        }
    }
}

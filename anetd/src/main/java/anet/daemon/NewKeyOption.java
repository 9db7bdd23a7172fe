package anet.daemon;

import anet.config.Home;
import anet.node.home.HomeLock;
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

    void apply(Home home) throws IOException {
        if (given && Files.exists(home.nodeKey())) {
            HomeLock lock = HomeLock.acquire(home);
            try (lock) {
                Files.move(home.nodeKey(), Path.of(home.nodeKey() + ".old"), StandardCopyOption.ATOMIC_MOVE);
            }
        }
    }
}

package anet.daemon;

import java.io.IOException;
import org.slf4j.Logger;

/** Tells systemd that the daemon is ready, if it runs as a service of {@code Type=notify}. */
final class Systemd {
    private Systemd() {}

    static void reportReady(Logger log) {
        String pid = Long.toString(ProcessHandle.current().pid());
        // A daemon that some other service has started must not speak for that one.
        if (System.getenv("NOTIFY_SOCKET") == null
                || !System.getenv().getOrDefault("SYSTEMD_EXEC_PID", pid).equals(pid)) {
            return;
        }
        try {
            // Java cannot send a datagram on a Unix socket.
            new ProcessBuilder("systemd-notify", "--ready").inheritIO().start();
        } catch (IOException e) {
            log.warn("cannot tell systemd that the node is ready: {}", e.getMessage());
        }
    }
}

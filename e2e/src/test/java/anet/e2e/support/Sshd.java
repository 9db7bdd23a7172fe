package anet.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** An ssh server on loopback, which ends with its sandbox. */
public final class Sshd {
    private Sshd() {}

    /** Makes the logins that follow start in a new folder of the sandbox, with that folder as their home. */
    public static void setHome(Sandbox sh, String folder) throws IOException {
        Path home = Files.createDirectory(sh.folder.resolve(folder));
        String command = "export HOME=" + home + "; cd; exec /bin/sh -c \\\"$SSH_ORIGINAL_COMMAND\\\"";
        Files.writeString(sh.folder.resolve("user.pub"), "command=\"" + command + "\" " + sh.read("user.pub"));
    }

    /** Returns the start of an ssh command line that logs in to it, without the host. Its last word is the port. */
    public static String start(Sandbox sh) {
        sh.ok("""
                ssh-keygen -qt ed25519 -N '' -f host; ssh-keygen -qt ed25519 -N '' -f user
                printf 'HostKey %s/host\\nAuthorizedKeysFile %s/user.pub\\nStrictModes no\\nUsePAM yes\\nPasswordAuthentication no\\n' "$PWD" "$PWD" >sshd_config
                [ "$(id -u)" != 0 ] || mkdir -p /run/sshd
                """);
        int port = sh.freePort();
        Job sshd =
                sh.start("exec /usr/sbin/sshd -De -f sshd_config -o PidFile=none -o ListenAddress=127.0.0.1:" + port);
        sh.eventually(() -> assertThat(sshd.err()).contains("Server listening"));
        return "ssh -F /dev/null -i " + sh.folder.resolve("user")
                + " -o BatchMode=yes -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null -p " + port;
    }
}

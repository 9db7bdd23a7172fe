package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.Result;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.e2e.support.Manual;
import anet.e2e.support.Screen;
import anet.e2e.support.Sshd;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The README's commands, on two nodes. The second is reached by ssh, and has the folder {@code second} as its user's home. */
class ReadmeIT extends InSandbox {
    private static final String SECOND = "second/.anet";
    private static final String ON_SECOND = "cd second; export HOME=$PWD; ";

    private Manual.Commands readme;

    @Test
    void itsCommandsWorkAsWritten() throws IOException {
        sh.need("ssh", "/usr/sbin/sshd");
        readme = Manual.commands("README.md", 24);
        twoMachines();
        fromAScript();
        inTheConsole();
        publishingAFolder();
    }

    private void twoMachines() throws IOException {
        String ssh = Sshd.start(sh);
        Sshd.setHome(sh, "second");
        sh.ok("for home in . second; do ln -s \"$ANET_PREFIX\" $home/.local; done");
        Result founded = sh.run(readme.get(4, "0.0.0.0:7461", "127.0.0.1:0"));
        assertThat(founded.code() + founded.err())
                .startsWith("0anetd: move the recovery key")
                .hasLineCount(1);
        sh.ok(readme.get(5, "ssh second", ssh + " -o LogLevel=ERROR 127.0.0.1", "0.0.0.0:7461", "127.0.0.1:0"));
        sh.eventually(() -> assertThat(sh.ok(readme.get(6)))
                .containsPattern("second +" + sh.status(SECOND).text("node").substring(0, 12) + " +alive"));
    }

    private void fromAScript() {
        sh.ok(readme.get(7));
        sh.ok(ON_SECOND + readme.get(8) + " | cmp - /etc/hosts");

        Job listener = sh.listening(SECOND, 1, ON_SECOND + readme.get(9));
        Job sender = sh.start("echo started >app.log; " + readme.get(10));
        sh.eventually(() -> assertThat(listener.out()).isEqualTo("started\n"));
        listener.kill();
        sender.kill();

        Job replier = sh.listening(SECOND, 1, ON_SECOND + readme.get(11));
        assertThat(sh.ok(readme.get(12))).matches("second: .*load average.*\n");
        replier.kill();

        Job receiver = sh.channelListener(SECOND, ON_SECOND + readme.get(13));
        sh.eventually(() -> assertThat(receiver.err()).contains("\n"));
        sh.run("mkdir dir; echo page >dir/index.html; "
                        + readme.get(
                                14,
                                "ADDRESS",
                                receiver.err().lines().findFirst().orElseThrow()))
                .succeeds();
        receiver.finish().succeeds();
        sh.ok("diff -r dir second/dir");

        String me = sh.ok(readme.get(15)).strip();
        String lab = sh.ok(ON_SECOND + readme.get(16)).strip();
        Job worker = sh.channelListener(SECOND, ON_SECOND + readme.get(17, "PUBLIC", me));
        assertThat(sh.run("echo 'cat dir/index.html' >jobs.txt; " + readme.get(18, "ADDRESS", lab))
                        .succeeds())
                .isEqualTo("page\n");
        worker.kill();
    }

    private void inTheConsole() {
        Screen screen = new Screen(sh, readme.get(19, "$ ", ""));
        for (int line : List.of(20, 21)) {
            screen.shows("^anet>\\s*\\z")
                    .type(readme.get(line, "anet> ", "") + "\r")
                    .shows(Pattern.quote(readme.get(line)));
        }
        screen.shows("^" + Pattern.quote(readme.get(22)), "^anet>\\s*\\z")
                .type(readme.get(23, "anet> ", "") + "\r")
                .shows("q leaves");
    }

    private void publishingAFolder() {
        sh.ok(readme.get(0) + "\ncp site.pub second");
        String publish = readme.get(1, "/srv/www", "dir");
        for (Map.Entry<String, String> step : List.of(
                Map.entry(publish, "page\n"),
                Map.entry("echo bad >dir/index.html; " + publish, "bad\n"),
                Map.entry(readme.get(3), "page\n"))) {
            sh.ok(step.getKey());
            sh.eventually(
                    () -> assertThat(sh.ok(ON_SECOND + readme.get(2, "/var/www", "www") + "\ncat www/site/index.html"))
                            .isEqualTo(step.getValue()));
        }
        sh.ok("rm .local second/.local");
    }
}

package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.TestNode;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Installation;
import anet.e2e.support.Job;
import anet.e2e.support.Manual;
import anet.e2e.support.Sshd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.Test;

/** Real daemons at the ends of a line, with the commands of the manual about members, questions, tunnels and jobs. */
class MembersIT extends InSandbox {
    private static final String ON_FAR = "export ANET_HOME=$PWD/far; ";

    private TestNode near;

    @Test
    void theGuidesWorkAndJobsOutliveRestarts() throws IOException {
        near = sh.home(".anet");
        sh.node(".anet", "--no-discovery");
        sh.home("middle").named("middle").start(near.invite());
        sh.node("far", "--no-discovery --name far" + sh.joining("middle"));
        near.awaitNames(2);
        queriesAndQuestions();
        jobs();
        aCloneGetsANewKey();
    }

    private void queriesAndQuestions() throws IOException {
        Manual.Commands manual = Manual.commands("docs/reference/queries.md", 2)
                .then(Manual.commands("docs/guides/ask-all-machines.md", 2));
        Job listener = sh.listening("far", 1, ON_FAR + manual.get(0));
        sh.ok(manual.get(1));
        assertThat(listener.finish().ok()).isEqualTo("v1.4 is out\n");
        Job replier = sh.listening("far", 1, ON_FAR + "exec " + manual.get(2));
        sh.home("middle").listening(1, "query listen --reply 'echo here' --count 1");
        assertThat(sh.ok(manual.get(3))).contains("middle: here\n", "far: Filesystem");
        replier.kill();
    }

    /** Runs a job's file as the systemd template does. */
    private Job job(String home, String text) throws IOException {
        Path file = Files.writeString(Files.createTempFile(sh.folder, "job", ""), text);
        return sh.start(Files.readString(Installation.CHECKOUT.resolve("packaging/anet-job@.service"))
                .replaceFirst("(?s).*\nExecStart=/usr/bin/([^\n]*).*", "exec $1")
                .replace("/var/lib/anet", home)
                .replace("/etc/anet/jobs/%i", file.toString()));
    }

    private void jobs() throws IOException {
        sh.need("ssh", "/usr/sbin/sshd");
        String ssh = Sshd.start(sh);
        String sshPort = ssh.substring(ssh.lastIndexOf(' ') + 1);
        String port = Integer.toString(sh.freePort());
        Manual.Commands aliases = Manual.commands("docs/guides/reach-a-machine-behind-nat.md", 2);
        sh.ok(aliases.get(1, "SERVER_PUBLIC", sh.home("far").ok("key new ssh").strip()) + "; " + ON_FAR
                + aliases.get(0, "CLIENT_PUBLIC", near.ok("key new me").strip()));
        sh.home("far").ok("alias add site " + near.ok("key new site"));
        List<String> files = new ArrayList<>(Manual.blocks("docs/guides/reach-a-machine-behind-nat.md", "job"));
        files.addAll(Manual.blocks("docs/reference/jobs.md", "job"));
        List<Job> jobs = List.of(
                job("far", files.get(0).replace(":22", ":" + sshPort)),
                job(".anet", files.get(1).replace("2222", port)),
                job("far", files.get(2).replace("/var/www", "www")));
        ThrowingRunnable login =
                () -> assertThat(sh.run(ssh.replace("-p " + sshPort, "-p " + port) + " -n 127.0.0.1 echo in")
                                .out())
                        .isEqualTo("in\n");
        sh.eventually(login);

        sh.killDaemon("far");
        sh.eventually(() -> assertThat(near.ok("members")).containsPattern("far .* away"));
        Manual.Commands members = Manual.commands("docs/reference/members.md", 4);
        sh.ok(members.get(0) + "; anetd --home far restart; mkdir src; echo new >src/page");
        near.awaitNames(3);
        assertThat(sh.ok(String.join("; ", members.all().subList(1, 4))))
                .containsPattern("(?s)far [^\n]* alive.*far [^\n]* has");
        sh.eventually(login);
        near.ok("static publish ./src site --sign site --wait-all");
        sh.eventually(() -> assertThat(sh.ok("cat www/site/page")).isEqualTo("new\n"));
        assertThat(jobs).allMatch(Job::isRunning);
        jobs.forEach(Job::kill);
    }

    private void aCloneGetsANewKey() {
        String id = sh.status("far").text("node");
        sh.ok(
                "mkdir clone; cp -a far/anet.xml far/node.key far/clusters clone; anetd --home clone --no-listen --detach");
        for (String home : List.of("far", "clone")) {
            sh.eventually(() -> assertThat(sh.read(home + "/anetd.log"))
                    .contains("uses this node's key", "anetd restart --new-key"));
            assertThat(sh.home(home).run("doctor").out()).contains("two daemons use the key of this node");
        }
        sh.eventually(() -> assertThat(near.ok("members")).contains("two daemons use the key of far"));
        sh.ok("anetd --home clone restart --new-key --name copy");
        near.awaitNames(4);
        assertThat(sh.status("far").text("node"))
                .isEqualTo(id)
                .isNotEqualTo(sh.status("clone").text("node"));
    }
}

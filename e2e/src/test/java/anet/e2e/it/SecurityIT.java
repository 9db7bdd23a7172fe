package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.ctl.testing.TestNode;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Manual;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** The commands of docs/reference/security.md, on real daemons. */
class SecurityIT extends InSandbox {
    @Test
    void aRunningClusterIsLockedJoinedPurgedAndRecovered() throws IOException {
        Manual.Commands manual = Manual.commands("docs/reference/security.md", 6)
                .then(Manual.commands("docs/guides/remove-a-lost-laptop.md", 3));
        sh.node(".anet", "--name laptop");
        TestNode web2 = sh.home("web2")
                .named("web2")
                .withDiscovery()
                .start(sh.home(".anet").invite());
        TestNode web3 = sh.home("web3").named("web3").withDiscovery().start(web2.invite());
        String oldInvite = web2.invite();
        sh.home(".anet").awaitNames(3);
        web3.awaitLinks(2);
        web3.ok("static put before --value 1 --wait-all");
        sh.run("anetctl invite --once").fails(6, "not locked");

        assertThat(sh.run(manual.get(0)).out()).containsPattern("(?s)laptop .*web2 .*web3 ");
        sh.ok("mkdir usb; " + manual.get(1, "/media/usb", "usb") + "; " + manual.get(2));
        sh.ok("ANET_HOME=web4 " + manual.get(3) + " --listen 127.0.0.1:0");
        TestNode web4 = sh.home("web4");
        assertThat(web4.ok("static get before --wait 30s")).isEqualTo("1");
        assertThat(sh.read(".anet/anetd.log")).doesNotContain("lost the link");
        assertThat(sh.ok(manual.get(4))).containsPattern("used +1/1 .* web4");
        sh.run("anetd --home thief --no-listen --detach --join-file invite.txt").fails(6, "used already");
        assertThatThrownBy(() -> sh.home("finder").start(oldInvite)).hasMessageContaining("the cluster is locked");
        web2.run("invite").fails(6, "not an administrator");

        sh.ok(manual.get(5) + "; anetctl cluster expel web3");
        web3.awaitLinks(0);
        sh.eventually(() -> assertThat(web4.ok("members")).containsPattern("(?s)web3 [^\n]* left.*it was expelled"));
        sh.eventually(() -> assertThat(web4.ok("cluster admin list").lines()).hasSize(2));
        sh.ok("anetctl cluster admin remove web4");
        sh.eventually(() -> assertThat(web4.ok("cluster admin list")).doesNotContain("web4"));

        sh.killDaemon(".anet");
        sh.run("ANET_HOME=web2 " + manual.get(6)).fails(6, "not an administrator");
        sh.ok("ANET_HOME=web2 " + manual.get(7, "/media/usb", "usb"));
        web3.stop();
        sh.run("anetd --home web3 restart --new-key").fails(6, "is locked", "--join-file");
        String key = sh.read("web3/node.key");
        sh.run("anetd --home web3 restart --new-key --join-file invite.txt").fails(6, "used already");
        assertThat(sh.read("web3/node.key")).isEqualTo(key);
        Files.writeString(sh.folder.resolve("again.txt"), web2.ok("invite --once"));
        sh.ok("anetd --home web3 restart --new-key --name web3 --join-file again.txt");
        sh.eventually(() -> assertThat(sh.ok("ANET_HOME=web4 " + manual.get(8)))
                .containsPattern("laptop .* left")
                .containsPattern("web3 .* alive"));
        assertThat(web4.ok("cluster admin list")).startsWith("web2\t").hasLineCount(1);
        sh.ok("anetd restart");
        sh.eventually(() -> assertThat(sh.read("web4/anetd.log")).contains("refused a link", "it was expelled"));
        assertThat(sh.home(".anet").states()).doesNotContain("open");
    }
}

package anet.ctl.node;

import static anet.ctl.testing.TestMesh.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@code anetctl members}, names in other commands, and {@code cluster leave}. */
class MembersCommandTest extends InMesh {
    private TestNode a;
    private TestNode b;
    private TestNode c;

    @BeforeEach
    void link() {
        a = mesh.home("a").named("web1").start();
        b = mesh.home("b").named("web2").start(a.invite());
        c = mesh.home("c").named("büro").start(b.invite());
        a.awaitNames(3);
    }

    @Test
    void namesShowAndStandForIdsAndTablesFit() {
        assertThat(a.ok("members --json"))
                .contains(
                        "{\"name\":\"büro\",\"node\":\"" + c.id() + "\",\"state\":\"alive\",\"lastSeen\":\"20",
                        "\"relays\":true");
        assertThat(a.ok("peers")).containsPattern("\nweb2 +main +open");
        assertThat(a.ok("peers --dot")).contains('"' + c.id() + "\" [label=\"büro\"]");
        assertThat(a.ok("members\npeers").lines()).allMatch(line -> line.length() <= 80);
        assertThat(a.ok("complete -- --home ./a cluster rotate --without b")).isEqualTo("büro\n");
        assertThat(a.ok("doctor")).contains("falls apart if web2 stops").doesNotContain("if web1", "if büro");
        a.run("members forget web2").fails(6, "is alive");
        a.run("members forget web9").fails(3, "no member 'web9'");
        a.run("config set /ANet/@name 0123abcd").fails(2, "not a valid node name");

        a.ok("cluster rotate --without BÜRO");
        eventually(() -> assertThat(c.ok("peers")).contains("put out"));
        a.run("peers remove web2").succeeds();
        a.awaitLinks(0);
    }

    @Test
    void doctorReportsASocketThatItsGroupCanUseUnlessTheDaemonSharesIt() {
        mesh.shell("chmod 710 a; chmod 660 a/anetd.sock");
        assertThat(a.run("doctor").out().lines().filter(line -> line.contains("other users have rights")))
                .hasSize(2);
    }

    @Test
    void aNameThatTwoClaimIsFlaggedAndRefused() {
        c.ok("config set /ANet/@name Web2");
        eventually(() -> assertThat(a.ok("members")).contains("shares the name web2", "shares the name Web2"));
        a.run("peers remove web2").fails(2, "ambiguous", b.id().substring(0, 12), c.id().substring(0, 12));
        a.run("cluster rotate --without web2").fails(2, "ambiguous");
        assertThat(a.ok("peers")).contains(b.id());
        assertThat(a.run("doctor").code()).isOne();

        c.ok("config set /ANet/@name " + b.id().substring(0, 6));
        eventually(() -> assertThat(a.ok("peers")).contains("web2"));
        a.run("cluster rotate --without " + b.id().substring(0, 6)).fails(2, "ambiguous");
    }

    @Test
    void aWatchReportsOneThatLeavesWhichCanThenBeForgottenAndReturn() {
        RunningCommand watch = a.background(
                "members --watch --count 1 --exec 'echo $ANET_NAME $ANET_STATE >" + mesh.folder + "/seen'");
        eventually(() -> assertThat(a.status().requiredNumber("clients")).isEqualTo(2));
        a.ok("static put plan --value x --wait-all");
        c.run("cluster leave").fails(0, "alone in a new one");
        watch.finish().ok();
        assertThat(mesh.read("seen")).isEqualTo("büro left\n");
        c.run("static get plan").fails(3, "plan");
        assertThat(a.ok("static where plan")).doesNotContain("büro");
        assertThat(a.ok("members forget büro\nmembers")).doesNotContain("büro");

        c.ok("peers add " + b.invite());
        eventually(() -> assertThat(a.ok("members")).containsPattern("büro .* alive"));
    }

    @Test
    void leavingOneOfSeveralClustersRemovesWhatNamesIt() {
        c.ok("cluster add lab\nconfig set //BandwidthManager/@args '--cluster-upload main=1M --upload 2M' --save");
        c.run("cluster leave").fails(2, "main, lab");
        c.run("cluster leave mian").fails(3, "did you mean 'main'");
        c.ok("cluster leave main");
        assertThat(mesh.read("c/anet.xml")).doesNotContain("main", "default").contains("args=\"--upload 2M\"");
        eventually(() -> assertThat(a.ok("members")).containsPattern("büro .* left"));
    }
}

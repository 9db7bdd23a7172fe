package anet.ctl.node;

import static anet.ctl.testing.TestMesh.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.ctl.testing.InMesh;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Several clusters on one node, the bridges between them, and the rotation of a secret. */
class ClusterCommandsTest extends InMesh {

    private TestNode a;
    private TestNode b;
    private TestNode both;
    private String labInvite;

    /** Node {@code a} is in the cluster main, {@code b} in lab, and {@code both} in the two. */
    private void twoClusters() {
        a = mesh.node("a");
        both = mesh.node("both", a.invite());
        labInvite = both.ok("cluster add lab\ninvite --cluster lab");
        b = mesh.node("b", labInvite);
    }

    private static String group(String module, String args) {
        return "config add /ANet '<ClusterGroup name=\"both\" module=\"" + module + "\" args=\"" + args
                + "\"><ClusterRef name=\"main\"/><ClusterRef name=\"lab\"/></ClusterGroup>'";
    }

    @Test
    void onlyWhatABridgeAllowsCrosses() {
        twoClusters();
        for (String command : List.of("invite", "cluster rotate", "peers add 127.0.0.1:1")) {
            both.run("-g lab " + command).fails(2, "--cluster");
        }
        both.ok(group("isolate", ""));
        a.ok("static put -s 7 from-a --value a\nstatic put -s 8 from-a --value a");
        b.ok("static put -s 7 from-b --value b\nstatic put -s 8 from-b --value b");
        both.ok("""
                -g both static put -s 7 mine --value both
                -g both static get -s 8 from-a --wait 1m
                -g both static get -s 8 from-b --wait 1m
                """);
        a.ok("static get -s 7 mine --wait 1m");
        b.ok("static get -s 7 mine --wait 1m");
        b.run("static get -s 7 from-a").fails(3, "from-a");
        both.run("static get -s 7 from-b").fails(3, "from-b");

        both.ok("config remove '//ClusterGroup[@name=\"both\"]'");
        both.ok(group("bridge", "--services 7 --from main"));
        assertThat(b.ok("static get -s 7 from-a --wait 1m")).isEqualTo("a");
        RunningCommand listener = b.listening(8, "query listen -s 7 -s 8 --count 1");
        a.ok("query send -s 8 stays\n query send -s 7 crosses");
        assertThat(listener.finish().ok()).isEqualTo("crosses\n");
        b.run("static get -s 8 from-a").fails(3, "from-a");
        a.run("static get -s 7 from-b").fails(3, "from-b");

        String open = "twdt open -s 7 --hops 0 " + b.ok("key new in").strip();
        RunningCommand channel = b.channelListener("twdt listen -s 7 --key in --hops 0 --recv-only");
        a.run(open + " --timeout 2s", "across\n").fails(3, "nobody was found");
        both.ok("config set '//ClusterGroup[@name=\"both\"]/@args' '--services 7'");
        a.run(open, "across\n").ok();
        assertThat(channel.finish().ok()).isEqualTo("across\n");
    }

    @Test
    void twoBridgesMakeNoLoopAndNoDuplicate() {
        twoClusters();
        TestNode second = mesh.node("second", a.invite());
        both.ok(group("bridge", ""));
        second.run("cluster add lab --into default --join-file -", b.invite()).ok();
        second.run("cluster add again --join-file -", labInvite).fails(6, "this node's cluster 'lab'");
        second.awaitLinks(2);
        RunningCommand far = b.listening(7, "query listen -s 7 --count 1001");
        RunningCommand near = a.listening(7, "query listen -s 7 --count 1001");
        a.run("query send -s 7 --lines", mesh.shell("seq 1000")).ok();
        a.ok("static put k --value v");
        b.ok("static get k --wait 1m\nquery send -s 7 last");
        for (RunningCommand listener : List.of(far, near)) {
            assertThat(listener.finish().ok().lines())
                    .hasSize(1001)
                    .doesNotHaveDuplicates()
                    .contains("last");
        }
        Json traffic = both.status().object("traffic");
        assertThat(traffic.list("clusters", Json.class))
                .extracting(cluster -> cluster.text("cluster"))
                .containsExactly("lab", "main");
        for (String by : List.of("clusters", "connections", "services")) {
            assertThat(traffic.list(by, Json.class).stream()
                            .mapToLong(row -> row.requiredNumber("packetsIn"))
                            .sum())
                    .isEqualTo(traffic.requiredNumber("packetsIn"));
            assertThat(traffic.list(by, Json.class)).anyMatch(row -> row.requiredNumber("overheadOut") > 0);
        }
    }

    @Test
    void aNewSecretKeepsLinksUpAndExpelsAMachine() {
        TestNode away = mesh.node("away");
        a = mesh.node("a", away.invite());
        b = mesh.node("b", a.invite());
        TestNode lost = mesh.node("lost", b.invite());
        String oldInvite = a.invite();
        a.awaitLinks(2);
        List<Long> linkFromB = a.incomingLinks();
        away.stop();
        a.run("cluster rotate --without 0000ffff").fails(3, "give the whole id");
        a.ok("cluster rotate --without " + lost.id());

        eventually(() -> assertThat(lost.ok("peers")).contains("was put out of the cluster"));
        eventually(() -> assertThat(mesh.read("b/clusters/main.secret"))
                .isEqualTo(mesh.read("a/clusters/main.secret"))
                .isNotEqualTo(mesh.read("lost/clusters/main.secret")));
        assertThat(a.incomingLinks()).isEqualTo(linkFromB).hasSize(1);
        assertThatThrownBy(() -> mesh.node("late", oldInvite))
                .cause()
                .isInstanceOfSatisfying(
                        AnetException.class,
                        error -> assertThat(error.failure()).isEqualTo(Failure.REFUSED))
                .hasMessageContaining("needs a new invite");
        lost.run("cluster add x --join nonsense").fails(2, "invite");

        b.stop();
        b.start(oldInvite);
        away.start();
        b.ok("static put k --value v");
        assertThat(away.ok("static get k --wait 1m")).isEqualTo("v");
        assertThat(mesh.read("away/clusters/main.secret")).isEqualTo(mesh.read("a/clusters/main.secret"));
        lost.run("static get k").fails(3, "k");

        TestNode other = mesh.node("other");
        String before = mesh.read("other/anet.xml");
        other.run("cluster add x --join-file -", oldInvite).fails(6, "needs a new invite");
        assertThat(mesh.read("other/anet.xml")).isEqualTo(before);
        assertThat(mesh.folder.resolve("other/clusters/x.secret")).doesNotExist();
        other.ok("cluster add x --join " + a.invite());
        other.ok("-g x static get k --wait 1m");
    }
}

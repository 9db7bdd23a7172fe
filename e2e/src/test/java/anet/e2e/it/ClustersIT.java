package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClustersIT extends InSandbox {
    /** Node {@code a} is in the cluster main, {@code b} in lab, and the default home in both. */
    private void twoClusters() {
        sh.line("a", ".anet");
        sh.ok("anetctl cluster add lab; anetctl invite --cluster lab >lab.txt");
        sh.node("b", "--no-discovery --join-file lab.txt");
    }

    private static String group(String module, String args) {
        return "config add /ANet '<ClusterGroup name=\"both\" module=\"" + module + "\" args=\"" + args
                + "\"><ClusterRef name=\"main\"/><ClusterRef name=\"lab\"/></ClusterGroup>'";
    }

    @Test
    void onlyWhatABridgeAllowsCrosses() {
        twoClusters();
        for (String command : List.of("invite", "cluster rotate", "peers add 127.0.0.1:1")) {
            sh.run("anetctl -g lab " + command).fails(2, "--cluster");
        }
        sh.ok("anetctl " + group("isolate", ""));
        sh.ok("""
                for s in 7 8; do for h in a b; do anetctl --home $h static put -s $s from-$h --value $h; done; done
                anetctl -g both static put -s 7 mine --value both
                for h in a b; do anetctl -g both static get -s 8 from-$h --wait 1m; anetctl --home $h static get -s 7 mine --wait 1m; done >/dev/null
                """);
        sh.run("anetctl --home b static get -s 7 from-a").fails(3, "from-a");
        sh.run("anetctl static get -s 7 from-b").fails(3, "from-b");

        sh.ok("anetctl config remove '//ClusterGroup[@name=\"both\"]'; anetctl "
                + group("bridge", "--services 7 --from main"));
        assertThat(sh.ok("anetctl --home b static get -s 7 from-a --wait 1m")).isEqualTo("a");
        Job listener = sh.listening("b", 8, "anetctl --home b query listen -s 7 -s 8 --count 1");
        sh.ok("anetctl --home a query send -s 8 stays; anetctl --home a query send -s 7 crosses");
        assertThat(listener.finish().ok()).isEqualTo("crosses\n");
        sh.run("anetctl --home b static get -s 8 from-a").fails(3, "from-a");
        sh.run("anetctl --home a static get -s 7 from-b").fails(3, "from-b");

        String open = "echo across | anetctl --home a twdt open -s 7 --hops 0 "
                + sh.ok("anetctl --home b key new in").strip();
        Job channel = sh.channelListener("b", "anetctl --home b twdt listen -s 7 --key in --hops 0 --recv-only");
        sh.run(open + " --timeout 2s").fails(3, "nobody was found");
        sh.ok("anetctl config set '//ClusterGroup[@name=\"both\"]/@args' '--services 7'; " + open);
        assertThat(channel.finish().ok()).isEqualTo("across\n");
    }

    @Test
    void twoBridgesMakeNoLoopAndNoDuplicate() {
        twoClusters();
        sh.node("second", "--no-discovery" + sh.joining("a"));
        sh.ok("anetctl " + group("bridge", "")
                + "; anetctl --home b invite | anetctl --home second cluster add lab --into default --join-file -");
        sh.run("anetctl --home second cluster add again --join-file lab.txt").fails(6, "this node's cluster 'lab'");
        sh.awaitLinks("second", 2);
        Job far = sh.listening("b", 7, "anetctl --home b query listen -s 7 --count 1001");
        Job near = sh.listening("a", 7, "anetctl --home a query listen -s 7 --count 1001");
        sh.ok(
                "seq 1000 | anetctl --home a query send -s 7 --lines; anetctl --home a static put k --value v; anetctl --home b static get k --wait 1m; anetctl --home b query send -s 7 last");
        for (Job listener : List.of(far, near)) {
            assertThat(listener.finish().ok().lines())
                    .hasSize(1001)
                    .doesNotHaveDuplicates()
                    .contains("last");
        }
        Json traffic = sh.status(".anet").object("traffic");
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
    void aNewSecretKeepsLinksUpAndPutsAMachineOut() {
        sh.line("away", "a", "b", "lost");
        sh.ok("anetctl --home a invite >old.txt; anetd --home away stop");
        sh.run("anetctl --home a cluster rotate --without 0000ffff").fails(3, "give the whole id");
        sh.ok("anetctl --home a cluster rotate --without " + sh.status("lost").text("node"));
        sh.eventually(() -> assertThat(sh.ok("anetctl --home lost peers")).contains("was put out of the cluster"));
        assertThat(sh.read("b/clusters/main.secret"))
                .isEqualTo(sh.read("a/clusters/main.secret"))
                .isNotEqualTo(sh.read("lost/clusters/main.secret"));
        assertThat(sh.read("b/anetd.log"))
                .doesNotContain(
                        "lost the link to " + sh.status("a").text("node").substring(0, 8), "ANET-CLUSTER");

        sh.run("anetd --home late --no-listen --detach --join-file old.txt").fails(6, "needs a new invite");
        sh.run("anetctl --home lost cluster add x --join nonsense").fails(2, "invite");
        sh.ok(
                "anetd --home b stop; anetd --home b --detach --join-file old.txt; anetd --home away --detach; anetctl --home b static put k --value v");
        assertThat(sh.ok("anetctl --home away static get k --wait 1m")).isEqualTo("v");
        assertThat(sh.read("away/clusters/main.secret")).isEqualTo(sh.read("a/clusters/main.secret"));
        sh.run("anetctl --home lost static get k").fails(3, "k");

        sh.node("other", "");
        String before = sh.read("other/anet.xml");
        sh.run("anetctl --home other cluster add x --join-file old.txt").fails(6, "needs a new invite");
        assertThat(sh.read("other/anet.xml")).isEqualTo(before);
        assertThat(sh.folder.resolve("other/clusters/x.secret")).doesNotExist();
        sh.ok("anetctl --home other cluster add x" + sh.joining("a")
                + "; anetctl --home other -g x static get k --wait 1m");
    }
}

package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import java.util.List;
import org.junit.jupiter.api.Test;

class FilterIT extends InSandbox {
    private void rules(String args) {
        sh.ok("anetctl config add //Cluster '<ClusterFilter module=\"rules\" args=\"" + args + "\"/>'");
    }

    private long drops(String home, String reason) {
        return sh.status(home).object("traffic").object("drops").requiredNumber(reason);
    }

    @Test
    void rulesHoldForClientsAndForPeers() {
        sh.line(".anet", "b");
        String key = sh.ok("anetctl --home b key new site").strip();
        rules("--services 1,5 --deny type=query,over=10 --deny contains=spam --deny type=channel --publisher 5:" + key);
        sh.run("anetctl query send 'eleven long'").fails(6, "--deny type=query,over=10");
        sh.run("anetctl static put k --value spam").fails(6, "--deny contains=spam");
        sh.run("anetctl static put -s 5 k --value v").fails(6, "--publisher");
        sh.run("anetctl twdt listen --hops 0").fails(6, "--deny type=channel");

        Job listener = sh.listening(".anet", 9, "anetctl query listen -s 1 -s 9 --count 1");
        sh.ok("""
                export ANET_HOME=b
                anetctl query send -s 9 other; anetctl query send spam; anetctl query send fine
                anetctl static put -s 5 forged --value v; anetctl static put -s 5 page --value v --sign site
                """);
        assertThat(listener.finish().ok()).isEqualTo("fine\n");
        sh.ok("anetctl static get -s 5 page --wait 1m --publisher " + key);
        sh.run("anetctl static get -s 5 forged").fails(3, "forged");
        assertThat(drops("b", "unwantedByPeer")).isEqualTo(3);
        assertThat(drops(".anet", "filteredIn")).isZero();
        assertThat(sh.status("b").object("traffic").list("services", Json.class))
                .anyMatch(row -> row.requiredNumber("service") == 9 && row.requiredNumber("dropped") == 1);
        sh.ok("anetctl config remove //ClusterFilter; anetctl static get -s 5 forged --wait 1m");
    }

    @Test
    void aPeerThatKeepsSendingTooFastIsKeptOut() {
        sh.line(".anet", "b");
        rules("--max-rate 16K --unannounced --strikes 5");
        sh.ok("head -c 6000000 /dev/zero | tr '\\0' x | fold -w 60000 | anetctl --home b query send --lines");
        sh.eventually(() -> assertThat(sh.ok("anetctl --home b peers")).contains("broke the rules", "kept out for"));
        assertThat(drops(".anet", "filteredIn")).isEqualTo(5);
        sh.ok("anetctl config remove //ClusterFilter; anetctl --home b peers add " + sh.address(".anet"));
        sh.awaitLinks("b", 1);
    }

    @Test
    void aStalledListenerLosesTheLowPriorityFirst() {
        sh.node(".anet", "");
        rules("--priority 7=1");
        Job listener = sh.listening(
                ".anet",
                8,
                "anetctl query listen -s 7 -s 8 --count 420 | { until [ -e go ]; do sleep 0.1; done; cut -c1; }");
        sh.ok("""
                lines() { head -c $(($2 * 50000)) /dev/zero | tr '\\0' $1 | fold -w 50000 | anetctl query send -s $1 --lines; }
                lines 8 100; lines 7 20; lines 8 300; touch go
                """);
        List<String> heard = listener.finish().out().lines().toList();
        assertThat(heard).filteredOn("7"::equals).hasSize(20);
        assertThat(heard).hasSize(420 - (int) drops(".anet", "queryShed")).hasSizeLessThan(200);
    }

    @Test
    void anUploadLimitHoldsAValueBackUntilItIsLifted() {
        sh.line(".anet", "b");
        sh.ok(
                "anetctl config set //BandwidthManager/@args '--cluster-upload main=16K'; head -c 20000000 /dev/urandom >big; anetctl static put big --file big");
        // At this rate the value needs twenty minutes, so the test does not depend on the machine's speed.
        sh.eventually(() -> assertThat(sh.status(".anet")
                        .list("connections", Json.class)
                        .get(0)
                        .requiredNumber("queuedBytes"))
                .isGreaterThan(100_000));
        sh.run("anetctl --home b static get big --wait 2s").fails(5, "big");
        sh.ok("anetctl config remove //BandwidthManager/@args; anetctl --home b static get big --wait 1m | cmp - big");
    }
}

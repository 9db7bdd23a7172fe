package anet.ctl.node;

import static anet.ctl.testing.TestMesh.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.command.Event;
import anet.ctl.testing.InMesh;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestMesh;
import anet.ctl.testing.TestNode;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The {@code rules} filter and the upload limits, as {@code anetctl config} sets them. */
class FilterTest extends InMesh {
    @Test
    void rulesHoldForClientsAndForPeers() {
        TestNode a = mesh.node("a");
        TestNode b = mesh.node("b", a.invite());
        String key = b.ok("key new site").strip();
        rules(
                a,
                "--services 1,5 --deny type=query,over=10 --deny contains=spam --deny type=channel --publisher 5:"
                        + key);
        a.run("query send 'eleven long'").fails(6, "--deny type=query,over=10");
        a.run("static put k --value spam").fails(6, "--deny contains=spam");
        a.run("static put -s 5 k --value v").fails(6, "--publisher");
        a.run("twdt listen --hops 0").fails(6, "--deny type=channel");

        RunningCommand listener = a.listening(9, "query listen -s 1 -s 9 --count 1");
        b.ok("""
                query send -s 9 other
                query send spam
                query send fine
                static put -s 5 forged --value v
                static put -s 5 page --value v --sign site
                """);
        assertThat(listener.finish().ok()).isEqualTo("fine\n");
        a.ok("static get -s 5 page --wait 1m --publisher " + key);
        a.run("static get -s 5 forged").fails(3, "forged");
        assertThat(b.drops("unwantedByPeer")).isEqualTo(3);
        assertThat(a.drops("filteredIn")).isZero();
        assertThat(b.status().object("traffic").list("services", Json.class))
                .anyMatch(row -> row.requiredNumber("service") == 9 && row.requiredNumber("dropped") == 1);
        a.ok("config remove //ClusterFilter");
        a.ok("static get -s 5 forged --wait 1m");
    }

    @Test
    void aPeerThatKeepsSendingTooFastIsKeptOut() {
        TestNode a = mesh.node("a");
        TestNode b = mesh.node("b", a.invite());
        rules(a, "--max-rate 16K --unannounced --strikes 5");
        b.run("query send --lines", lines('x', 60_000, 100)).ok();
        eventually(() -> assertThat(b.ok("peers")).contains("broke the rules", "kept out for"));
        assertThat(a.drops("filteredIn")).isEqualTo(5);
        a.ok("config remove //ClusterFilter");
        b.ok("peers add " + a.address());
        b.awaitLinks(1);
    }

    @Test
    void anUploadLimitHoldsAValueBackUntilItIsLifted() {
        TestNode a = mesh.node("a");
        TestNode b = mesh.node("b", a.invite());
        a.ok("config set //BandwidthManager/@args '--cluster-upload main=16K'");
        mesh.shell("head -c 20000000 /dev/urandom >big");
        a.ok("static put big --file ./big");
        // At this rate the value needs twenty minutes, so the test does not depend on the machine's speed.
        eventually(() -> assertThat(
                        a.status().list("connections", Json.class).get(0).requiredNumber("queuedBytes"))
                .isGreaterThan(100_000));
        b.run("static get big --wait 2s").fails(5, "big");
        a.ok("config remove //BandwidthManager/@args");
        b.ok("static get big --wait 1m -o ./copy");
        mesh.shell("cmp copy big");
    }

    @Test
    void aStalledListenerLosesTheLowPriorityFirst() throws IOException {
        TestNode a = mesh.node("a");
        rules(a, "--priority 7=1");
        try (AnetClient stalled = a.client()) {
            stalled.listen("", 7);
            stalled.listen("", 8);
            a.run("query send -s 8 --lines", lines('8', 50_000, 100)).ok();
            a.run("query send -s 7 --lines", lines('7', 50_000, 20)).ok();
            a.run("query send -s 8 --lines", lines('8', 50_000, 300)).ok();
            List<Integer> heard = new ArrayList<>();
            for (long missed = 0; heard.size() + missed < 420; ) {
                Event event = stalled.nextEvent(TestMesh.TIMEOUT).orElseThrow();
                if (event instanceof Event.Query query) {
                    heard.add(query.service());
                } else {
                    missed += ((Event.Missed) event).count();
                }
            }
            assertThat(heard).filteredOn(service -> service == 7).hasSize(20);
            assertThat(heard).hasSize(420 - (int) a.drops("queryShed")).hasSizeLessThan(200);
        }
    }

    private static String lines(char filler, int length, int count) {
        return (String.valueOf(filler).repeat(length) + "\n").repeat(count);
    }

    private static void rules(TestNode node, String args) {
        node.ok("config add //Cluster '<ClusterFilter module=\"rules\" args=\"" + args + "\"/>'");
    }
}

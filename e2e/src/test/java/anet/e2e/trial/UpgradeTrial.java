package anet.e2e.trial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.config.ShellWords;
import anet.ctl.testing.TestNode;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** This version beside an earlier one, installed in {@code -Dearlier=PREFIX}. */
class UpgradeTrial extends InSandbox {
    @BeforeEach
    void linkTheEarlierVersion() {
        assumeTrue(System.getProperty("earlier") != null, "-Dearlier names no installation");
        sh.ok("ln -s " + ShellWords.quote(System.getProperty("earlier")) + "/bin old; head -c 5M /dev/urandom >value");
    }

    @Test
    void eachVersionMirrorsTheOthersFolderAndAMirrorKeepsItsStateThroughTheUpgrade() {
        sh.ok(
                "old/anetd --home a --listen 127.0.0.1:0 --detach; mkdir -p src/sub; cp value src; echo 1 >src/sub/gone; echo 1 >src/kept");
        sh.node("b", sh.joining("a"));
        sh.ok("old/anetctl --home a static publish src site");
        sh.awaitEqualStores("a", "b");
        sh.ok(
                "anetctl --home b static mirror site new; old/anetctl --home a static mirror site upgraded; diff -r src new; diff -r src upgraded");
        sh.ok("echo 2 >src/kept; anetctl --home b static publish src site --delete");
        sh.eventually(() -> sh.ok("old/anetctl --home a static mirror site upgraded; diff -r src upgraded"));
        sh.ok("rm -r src/sub; anetctl --home b static publish src site --delete");
        sh.eventually(
                () -> sh.run("old/anetctl --home a static get site sub/gone").fails(3, "no record"));
        sh.ok("anetd --home a stop; anetd --home a --detach; echo mine >upgraded/mine");
        sh.eventually(
                () -> sh.ok(
                        "anetctl --home a static mirror site upgraded --delete; diff -r -x mine src upgraded; test -e upgraded/mine"));
        sh.ok("anetctl --home b static rollback site");
        sh.eventually(() -> sh.ok("anetctl --home a static mirror site upgraded --delete; test -e upgraded/sub/gone"));
    }

    @Test
    void membersAndHoldingsAreKnownAcrossANodeOfTheEarlierVersion() throws IOException {
        sh.node("a", "--no-discovery --name near");
        sh.ok("old/anetd --home b --listen 127.0.0.1:0 --no-discovery --detach" + sh.joining("a"));
        sh.node("c", "--no-discovery --name far" + sh.joining("b"));
        TestNode near = sh.home("a");
        near.awaitNames(2);
        String old = sh.status("b").text("node").substring(0, 12);
        assertThat(sh.ok("anetctl --home a members"))
                .containsPattern("far .* alive")
                .containsPattern(old + " +alive +now +- ");

        Job bystander = sh.listening("b", 1, "old/anetctl --home b query listen --count 1");
        Job chooser = sh.listening("c", 1, "anetctl --home c query listen --topic 'a.*' --count 1");
        // The last link takes several seconds for the release, so a wait that ended early would be found out.
        sh.ok(
                "old/anetctl --home b config set //BandwidthManager/@args '--upload 1M'; mkdir src; cp value src; (cd src; seq 1200 | split -l 1)");
        sh.ok(
                "anetctl --home a static publish src site --wait-all; anetctl --home c static mirror site m; old/anetctl --home b static mirror site o; diff -r src m; diff -r src o");
        assertThat(near.ok("static where site").lines())
                .filteredOn(line -> line.endsWith("has"))
                .hasSize(3);
        near.ok("query send text --topic a.b");
        assertThat(bystander.finish().ok() + chooser.finish().ok()).isEqualTo("text\ntext\n");

        sh.listening("c", 1, "anetctl --home c query listen --reply true");
        assertThat(sh.run("anetctl --home a query ask x --timeout 1s").err())
                .contains(old + " (its version is unknown or too old)", "far", "nobody answered");
        sh.killDaemon("c");
        sh.eventually(() -> assertThat(near.ok("members")).containsPattern("far .* away"));
    }

    @Test
    void aLockLeavesOutAnEarlierVersionOnlyWhenToldAndTakesItBackUpgraded() {
        sh.node("a", "--name first");
        sh.ok("old/anetd --home b --listen 127.0.0.1:0 --detach" + sh.joining("a"));
        String old = sh.status("b").text("node").substring(0, 12);
        sh.run("anetctl --home a cluster lock").fails(6, "too old", old);
        sh.run("anetctl --home a cluster lock --without " + old).succeeds();
        sh.eventually(() -> assertThat(sh.ok("old/anetctl --home b peers")).contains("the cluster is locked"));
        sh.ok("anetctl --home a invite >invite; anetd --home b restart --name second --join-file invite");
        sh.home("a").awaitNames(2);
    }

    @Test
    void eachVersionImportsTheOthersExport() {
        sh.ok("old/anetd --home a --no-listen --detach; anetd --home b --no-listen --detach; seq 1000000 >text");
        sh.ok("old/anetctl --home a static put old --file value; anetctl --home b static put new --file text");
        sh.run(
                        "old/anetctl --home a static export -o of-a; anetctl --home b static export -o of-b; old/anetctl --home a static import of-b; anetctl --home b static import of-a")
                .succeeds();
        sh.ok("old/anetctl --home a static get new | cmp - text; anetctl --home b static get old | cmp - value");
    }

    /** The earlier version, which must write store format 1, is killed in a put. {@code -Drounds=N} kills N / 6 times. */
    @Test
    void aMigrationSurvivesKills() throws IOException {
        sh.ok("""
   old/anetd --home earlier --no-listen --detach
   mkdir src; head -c 400M /dev/urandom >src/large; for i in $(seq 300); do head -c $((i * 300)) /dev/urandom >src/$i; done
   old/anetctl --home earlier static publish src site
   """);
        long before = sh.diskBytes("earlier");
        sh.start("old/anetctl --home earlier static put cut </dev/urandom");
        sh.eventually(() -> assertThat(sh.diskBytes("earlier")).isGreaterThan(before + (50 << 20)));
        sh.killDaemon("earlier");
        int wanted = Integer.getInteger("rounds", 30) / 6;
        for (int kills = 0; kills < wanted; ) {
            sh.ok("rm -rf a dst; cp -a earlier a");
            while (kills < wanted) {
                sh.ok("rm -f a/anetd.log; anetd --home a --detach");
                LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(500_000_000));
                sh.killDaemon("a");
                String log = sh.read("a/anetd.log");
                if (!log.contains("migrating the store") || log.contains("has been migrated")) {
                    break;
                }
                kills++;
            }
            sh.ok(
                    "anetd --home a --detach; anetctl --home a static mirror site dst; diff -r src dst; anetctl --home a static verify");
            sh.eventually(() -> assertThat(sh.diskBytes("a")).isLessThan(before));
            assertThat(sh.ok("anetd --home a stop; ls a/data")).doesNotContain("damaged");
        }
        Figures.report("kills during migration", Integer.toString(wanted));
    }

    @Test
    void bothVersionsShareAMeshAndAHome() {
        sh.ok("old/anetd --home a --listen 127.0.0.1:0 --no-discovery --detach");
        sh.node("b", "--no-discovery" + sh.joining("a"));
        sh.ok("old/anetd --home c --listen 127.0.0.1:0 --no-discovery --detach" + sh.joining("b"));
        sh.node("d", "--no-discovery" + sh.joining("c"));

        // Each way, with the clients of the other version.
        for (List<String> ends : List.of(
                List.of("anetctl --home a", "old/anetctl --home d", "d"),
                List.of("old/anetctl --home d", "anetctl --home a", "a"))) {
            String from = ends.get(0);
            String to = ends.get(1);
            String home = ends.get(2);
            Job listener = sh.listening(home, 7, to + " query listen -s 7 --count 100000 | cmp - <(seq 100000)");
            sh.ok("seq 100000 | " + from + " query send -s 7 --lines");
            listener.finish().ok();
            sh.ok(from + " key new k >public; " + from + " static put " + home + " --file value --sign k; " + to
                    + " static get " + home + " --publisher $(cat public) --wait 1m | cmp - value");
            Job receiver = sh.channelListener(home, to + " twdt listen --hops 2 --recv-only 2>address | cmp - value");
            sh.ok(from + " twdt open $(cat address) --hops 2 <value");
            receiver.finish().ok();
            assertThat(sh.run(from + " static put anonymous " + home + " --file value --anonymous")
                            .code())
                    .isZero();
            sh.ok(to + " static get anonymous " + home + " --wait 1m | cmp - value");
        }

        sh.ok("anetd --home a stop; anetd --home a --detach; anetctl --home a static verify");
        sh.awaitEqualStores("a", "b", "c", "d");
    }
}

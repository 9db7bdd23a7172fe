package anet.e2e.trial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.config.ShellWords;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import java.util.List;
import org.junit.jupiter.api.Test;

/** This version beside an earlier one, installed in {@code -Dearlier=PREFIX}. */
class UpgradeTrial extends InSandbox {
    @Test
    void bothVersionsShareAMeshAndAHome() {
        assumeTrue(System.getProperty("earlier") != null, "-Dearlier names no installation");
        sh.ok("ln -s " + ShellWords.quote(System.getProperty("earlier")) + "/bin old; head -c 5M /dev/urandom >value");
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

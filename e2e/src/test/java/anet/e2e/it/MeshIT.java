package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MeshIT extends InSandbox {

    @Test
    void aNodeThatWasDownCatchesUpAndGetsNoOldQuery() throws IOException {
        sh.line("a", "b");
        sh.ok("anetctl --home a static put doomed --value 1; anetctl --home a query send old");
        sh.eventually(() -> sh.ok("anetctl --home b static get doomed"));
        sh.ok("anetd --home b stop; anetctl --home a query send unheard; anetctl --home a static delete doomed");
        sh.ok("head -c 1048576 /dev/urandom >blob; anetctl --home a static put blob --file blob");
        sh.killDaemon("a");

        sh.ok("anetd --home b --detach");
        Job listener = sh.listening("b", 1, "anetctl --home b query listen --count 1");
        assertThat(sh.folder.resolve("a/anetd.sock")).exists();
        sh.ok("anetd --home a --detach; anetctl --home a static get blob | cmp - blob");
        sh.eventually(() -> assertThat(sh.ok("anetctl --home b static list")).isEqualTo("blob\t\t1048576\n"));
        sh.ok("anetctl --home b static get blob | cmp - blob; anetctl --home a query send new");
        sh.run("anetctl --home a static get doomed").fails(3, "'doomed'");
        assertThat(listener.finish().ok()).isEqualTo("new\n");
    }

    @Test
    void withDiscoveryTheClusterOutlivesItsFirstNodeAndFindsOneThatMoved() throws IOException {
        sh.node("hub", "");
        for (String home : List.of("a", "b", "c")) {
            sh.node(home, sh.joining("hub"));
        }
        sh.awaitLinks("a", 3);
        sh.killDaemon("hub");
        sh.ok(
                "anetctl --home a static put key --value alive; anetd --home c stop; anetd --home c --no-listen --detach");
        sh.eventually(() ->
                assertThat(sh.run("anetctl --home c static get key").out()).isEqualTo("alive"));

        // Whatever port it had is forgotten, so it gets another.
        sh.ok("anetd --home hub init --no-listen");
        sh.node("hub", "");
        for (String home : List.of("hub", "a", "b", "c")) {
            sh.eventually(() -> assertThat(sh.states(home)).containsExactly("open", "open", "open"));
        }
    }

    @Test
    void theJdksSocketsAndTlsTalkToTheNativeOnesOnEveryInstalledJava() throws IOException {
        sh.node("native", "--no-discovery");
        Set<Path> runtimes = new LinkedHashSet<>(List.of(Path.of(System.getProperty("java.home"))));
        try (Stream<Path> siblings = Files.list(runtimes.iterator().next().getParent())) {
            siblings.filter(runtime -> runtime.getFileName().toString().matches(".*-(2[1-9])\\b.*")
                            && Files.exists(runtime.resolve("bin/java")))
                    .forEach(runtimes::add);
        }
        int count = 0;
        for (Path runtime : runtimes) {
            String home = "plain" + count++;
            String export = "export ANET_JAVA=" + runtime
                    + "/bin/java ANET_JAVA_OPTS='-Dio.netty.transport.noNative=true -Dio.netty.handler.ssl.noOpenSsl=true'; ";
            sh.ok(export + "anetd --home " + home + " --listen 127.0.0.1:0 --no-discovery --detach"
                    + sh.joining("native") + "; anetctl --home " + home + " static put " + home + " --value yes");
            assertThat(sh.status(home).object("platform").toString()).contains("nio", "jdk");
            sh.node("after-" + home, "--no-discovery" + sh.joining(home));
            sh.eventually(() -> sh.ok("anetctl --home native static get " + home));
        }
    }
}

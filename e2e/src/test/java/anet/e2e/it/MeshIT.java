package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import anet.e2e.support.InSandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class MeshIT extends InSandbox {

    @Test
    void aNodeThatWasDownCatchesUpAndGetsNoOldQuery() throws IOException {
        sh.node("a", "--no-discovery");
        TestNode a = sh.home("a");
        TestNode b = sh.embedded.node("b", a.invite());
        a.ok("static put doomed --value 1\nquery send old");
        sh.eventually(() -> b.ok("static get doomed"));
        b.stop();
        sh.ok("head -c 1048576 /dev/urandom >blob");
        a.ok("query send unheard\nstatic delete doomed\nstatic put blob --file ./blob");
        sh.killDaemon("a");

        RunningCommand listener = b.start().listening(1, "query listen --count 1");
        assertThat(sh.folder.resolve("a/anetd.sock")).exists();
        sh.ok("anetd --home a --detach");
        a.printsFile("static get blob", "blob");
        sh.eventually(() -> assertThat(b.ok("static list")).isEqualTo("blob\t\t1048576\n"));
        sh.home("b").printsFile("static get blob", "blob");
        a.ok("query send new");
        a.run("static get doomed").fails(3, "'doomed'");
        assertThat(listener.finish().ok()).isEqualTo("new\n");
    }

    @Test
    void withDiscoveryTheClusterOutlivesItsFirstNodeAndFindsOneThatMoved() throws IOException {
        sh.node("hub", "");
        for (String home : List.of("a", "b", "c")) {
            sh.home(home).withDiscovery().start(sh.home("hub").invite());
        }
        sh.awaitLinks("a", 3);
        sh.killDaemon("hub");
        sh.home("a").ok("static put key --value alive");
        sh.home("c").stop();
        sh.home("c").dialsOnly().start();
        sh.eventually(() -> assertThat(sh.home("c").run("static get key").out()).isEqualTo("alive"));

        // Whatever port it had is forgotten, so it gets another.
        sh.home("hub").dialsOnly().withDiscovery().init();
        sh.node("hub", "");
        for (String home : List.of("hub", "a", "b", "c")) {
            sh.eventually(() -> assertThat(sh.states(home)).containsExactly("open", "open", "open"));
        }
    }

    @Test
    @Tag("long")
    void theJdksSocketsAndTlsTalkToTheNativeOnesOnEveryInstalledJava() throws IOException {
        sh.embedded.node("native");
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
            sh.embedded.node("after-" + home, sh.home(home).invite());
            sh.eventually(() -> sh.home("native").ok("static get " + home));
        }
    }
}

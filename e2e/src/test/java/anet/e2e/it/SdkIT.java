package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.Failure;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Manual;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.Service;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SdkIT extends InSandbox {
    private static final String JDK = "jdk=$(dirname \"$(readlink \"$ANET_PREFIX/lib/anet/java\")\"); ";

    @Test
    void theManualsExamplesCompileAndRun() throws IOException {
        for (String source : Manual.blocks("docs/reference/sdk.md", "java")) {
            Files.writeString(sh.folder.resolve(source.replaceFirst("(?s).*public class (\\w+).*", "$1.java")), source);
        }
        sh.embedded.node(".anet");
        sh.ok(
                JDK
                        + "$jdk/javac -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -proc:none -cp \"$ANET_PREFIX/lib/anet/*\" *.java");
        String alone = JDK + "$jdk/java -cp \".:$(echo \"$ANET_PREFIX\"/lib/anet/anet-lib-*.jar)\" ";
        assertThat(sh.ok(alone + "Tour")).isEqualTo("hello\nNOT_FOUND\n1000 stored\nheard ping\n");
        assertThat(
                        sh.ok(
                                JDK
                                        + "$jdk/java -cp \".:$(echo \"$ANET_PREFIX\"/lib/anet/{anet-lib,jackson-core}-*.jar | tr ' ' :)\" Ask"))
                .isEqualTo("pong\nALIVE\n");
        assertThat(sh.ok(alone + "Deploy")).isEqualTo("good\n");
        assertThat(sh.ok(alone + "Talk")).isEqualTo("over the channel\n");
        assertThat(sh.run(JDK + "$jdk/java -XX:TieredStopAtLevel=1 -cp \".:$ANET_PREFIX/lib/anet/*\" Embedded")
                        .out())
                .isEqualTo("from the first\n");
    }

    @Test
    void theJavadocIsSound() {
        sh.ok(
                JDK
                        + "$jdk/javadoc -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -quiet -Werror -Xdoclint:all,-missing -d api -cp \"$(ls \"$ANET_PREFIX\"/lib/anet/*.jar | grep -v /anet-lib- | tr '\\n' :)\" -sourcepath \"$CHECKOUT/anet-lib/src/main/java\" $(cd \"$CHECKOUT/anet-lib\"; sed -n \"s#.*<sourceFileInclude>\\(.*\\)<.*#$PWD/src/main/java/\\1#p\" pom.xml)");
        assertThat(sh.read("api/anet/sdk/AnetClient.html")).contains("Gives each event to a callback");
        assertThat(sh.ok("ls api/anet/base")).contains("Json.html").doesNotContain("SafeText.html");
    }

    @Test
    void aFrozenDaemonIsATimeoutAndADeadOneEndsTheEvents() throws IOException {
        sh.node("a", "");
        try (AnetClient client = sh.client("a")) {
            Service service = client.register("", 1);
            CompletableFuture<Void> events = client.onEvent(event -> {});
            client.setTimeout(Duration.ofMillis(200));
            sh.ok("kill -STOP $(cat a/anetd.pid)");
            assertThatThrownBy(() -> service.send(new byte[1]))
                    .isInstanceOfSatisfying(
                            AnetException.class,
                            error -> assertThat(error.failure()).isEqualTo(Failure.TIMED_OUT));
            sh.killDaemon("a");
            assertThatThrownBy(() -> Futures.await(events))
                    .isInstanceOfSatisfying(
                            AnetException.class,
                            error -> assertThat(error.failure()).isEqualTo(Failure.UNREACHABLE));
        }
    }
}

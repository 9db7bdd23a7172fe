package anet.ctl.query;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.ctl.testing.InMesh;
import anet.ctl.testing.Result;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@code anetctl query ask}, {@code --reply} and {@code --topic}. */
class QuestionCommandsTest extends InMesh {
    private TestNode a;
    private TestNode b;

    @BeforeEach
    void link() {
        a = mesh.home("a").named("web1").start();
        b = mesh.home("b").named("web2").start(a.invite());
        a.awaitNames(2);
    }

    @Test
    void anAnswerStaysTextAndEachLineNamesItsNode() throws IOException {
        b.listening(1, "query listen --topic 'job.>' --reply 'cat; echo $ANET_TOPIC; exit 4'");
        Result plain = a.run("query ask --topic job.x", "$(false)\nweb1: \033[2Jforged\r");
        assertThat(plain.succeeds()).isEqualTo("web2: $(false)\nweb2: web1: \\x1b[2Jforged\\x0djob.x\n");
        assertThat(plain.err()).isEqualTo("anetctl: web2: the command exited with 4\n");
        assertThat(a.run("query ask --topic job.x --json", new byte[] {-1}).ok())
                .isEqualTo("{\"name\":\"web2\",\"node\":\"" + b.id()
                        + "\",\"exitCode\":4,\"base64\":\"/2pvYi54Cg==\",\"truncated\":false}\n");
        Json longest = Json.parse(
                a.run("query ask --topic job.x --json", "\1".repeat(65_536)).ok());
        assertThat(longest.text("text")).isEqualTo("\1".repeat(65_536));
        assertThat(longest.flag("truncated")).isTrue();
        assertThat(a.ok("complete -- --home ./a query send --topic j")).isEqualTo("job.x\n");
    }

    @Test
    void exitCodesSayWhoAnswered() {
        a.run("query ask hello --timeout 1h").fails(3, "nobody answered");
        a.run("query ask", new byte[65_537]).fails(6, "limit");
        a.run("query ask x --timeout 2h").fails(2, "at most 1h");
        a.run("query ask x --topic 'a.*'").fails(2, "wildcard");
        a.run("query send x --topic 'a b'").fails(2, "not a valid topic");
        a.run("query listen --topic 'a.>.b'").fails(2, "not a valid topic");
        a.listening(1, "query listen --reply true");
        assertThat(a.run("query ask x --count 2").fails(5, "1 of 2").out()).isEqualTo("web1:\n");

        b.listening(
                1,
                "query listen --reply 'until [ -e " + mesh.folder + "/go ] || [ ! -e " + mesh.folder
                        + " ]; do sleep 0.1; done'");
        assertThat(a.ok("query ask x --count 1 --timeout 1h")).isEqualTo("web1:\n");
        assertThat(a.run("query ask x --timeout 500ms").err()).containsPattern("no answer from .*web2");
        mesh.shell("touch go");
    }

    @Test
    void aListenerIsToldTheTopic() {
        RunningCommand listener = b.listening(1, "query listen --json --count 2");
        a.ok("query send one --topic deploy.web\nquery send two");
        assertThat(listener.finish().ok())
                .isEqualTo(
                        "{\"service\":1,\"size\":3,\"text\":\"one\",\"topic\":\"deploy.web\"}\n{\"service\":1,\"size\":3,\"text\":\"two\"}\n");
    }
}

package anet.e2e.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.ctl.testing.Result;
import anet.e2e.support.Job;
import anet.e2e.support.OnThreeNodes;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class QueryIT extends OnThreeNodes {
    private Job listen(int service, String options) {
        return sh.listening("c", service, "anetctl --home c query listen -s " + service + " " + options);
    }

    @Test
    void aLoopThatReadsStdinKeepsIt() {
        Job listener = listen(10, "--count 5");
        sh.ok("seq 5 | while read -r x; do anetctl --home a query send -s 10 \"$x\"; done");
        assertThat(listener.finish().ok()).isEqualTo("1\n2\n3\n4\n5\n");
    }

    @Test
    void emptyAndUnterminatedLinesAreQueriesAndEachGoesAsItComes() throws IOException {
        Job listener = listen(11, "--count 4 -0");
        Job sender = sh.start("anetctl --home a -s 11 query send --lines");
        sender.process.getOutputStream().write("first\n".getBytes(UTF_8));
        sender.process.getOutputStream().flush();
        sh.eventually(() -> assertThat(listener.out()).isEqualTo("first\0"));
        sh.ok("printf 'a\\n\\nb' | anetctl --home a query send -s 11 --lines");
        assertThat(listener.finish().ok()).isEqualTo("first\0a\0\0b\0");
        sender.process.getOutputStream().close();
        sender.finish().ok();
    }

    @Test
    void aClosedPipeEndsTheListenerQuietlyAndAFullDiskDoesNot() {
        Job listener = listen(13, "| (head -1; exec <&-; touch closed)");
        sh.home("a").ok("query send -s 13 one");
        sh.eventually(() -> assertThat(sh.folder.resolve("closed")).exists());
        sh.eventually(() -> {
            sh.home("a").ok("query send -s 13 more");
            assertThat(listener.process.isAlive()).isFalse();
        });
        assertThat(listener.finish().ok()).isEqualTo("one\n");
        sh.run("anetctl --home a status >/dev/full").fails(1, "cannot write to standard output", "No space");
    }

    @Test
    void aStoppedListenerHoldsNobodyUpAndSaysWhatItMissed() {
        Job stopped = sh.listening("b", 14, "exec anetctl --home b query listen -s 14 --count 200000 >partial");
        Job healthy = listen(14, "--count 200000 >whole");
        sh.ok("kill -STOP " + stopped.process.pid() + "; seq 200000 | anetctl --home a query send -s 14 --lines");
        healthy.finish().ok();
        sh.ok("seq 200000 | cmp - whole; kill -CONT " + stopped.process.pid());
        Result result = stopped.finish();
        assertThat(result.code()).isEqualTo(1);
        assertThat(result.err())
                .endsWith("anetctl: missed "
                        + (200_000 - sh.read("partial").lines().count()) + " of 200000 queries\n");
    }

    @Test
    void dataIsNeverTakenForOptionsFilesOrCommands() {
        Job json = listen(15, "--count 3 --json");
        Job exec = sh.listening(
                "a", 15, "anetctl --home a query listen -s 15 --count 3 --exec 'echo $ANET_SERVICE; cat' >ran");
        sh.ok(
                "echo secret >file; anetctl --home b query send -s 15 @file; anetctl --home b query send -s 15 -- '--$(touch x)'; anetctl --home b query send -s 15 $'\\xff\\e'");
        assertThat(json.finish().ok()).isEqualTo("""
                {"service":15,"size":5,"text":"@file"}
                {"service":15,"size":12,"text":"--$(touch x)"}
                {"service":15,"size":2,"base64":"/xs="}
                """);
        exec.finish().ok();
        sh.ok("printf '15\\n@file15\\n--$(touch x)15\\n\\xff\\e' | cmp - ran; test ! -e x");
    }

    @Test
    void aTerminalGetsNoControlCharactersAndNoBinary() {
        sh.need("script");
        Job terminal = sh.listening("c", 16, "script -qec 'anetctl --home c query listen -s 16 --count 1' /dev/null");
        sh.ok(
                "anetctl --home c query send -s 16 $'\\e[2Jgrüß'; head -c 100 /dev/zero | anetctl --home c static put binary");
        assertThat(terminal.finish().ok()).isEqualTo("\\x1b[2Jgrüß\r\n");
        Result binary = sh.run("script -qec 'anetctl --home c static get binary' /dev/null");
        assertThat(binary.code()).isEqualTo(2);
        assertThat(binary.out()).startsWith("anetctl: the output is binary");
    }

    @Test
    @Tag("long")
    void aListenerThatTimesOutBehindStillSaysWhatItMissed() {
        // Its first command outlasts the burst and the timeout.
        Job behind =
                listen(19, "--timeout 10s --exec 'touch begun; while [ ! -e sent ]; do sleep 0.1; done; sleep 10'");
        sh.ok(
                "anetctl --home c query send -s 19 first; until [ -e begun ]; do sleep 0.1; done; seq 200000 | anetctl --home c query send -s 19 --lines; touch sent");
        Result result = behind.finish();
        assertThat(result.code()).isEqualTo(1);
        assertThat(result.err()).containsPattern("missed \\d+ of \\d+ queries\n$");
    }

    @Test
    void statusHasItsFieldsAndCanBePolled() throws IOException {
        List<String> lines =
                sh.home("b").ok("status --json --watch 1ms --count 2").lines().toList();
        assertThat(lines).hasSize(2);
        Json status = Json.parse(lines.get(1));
        assertThat(status.requiredNumber("pid"))
                .isEqualTo(ProcessHandle.current().pid());
        assertThat(status.list("connections", Json.class))
                .allSatisfy(connection -> {
                    assertThat(connection.text("cluster") + " " + connection.text("state"))
                            .isEqualTo("main open");
                    assertThat(List.of(
                                    connection.requiredNumber("id"),
                                    connection.requiredNumber("bytesIn"),
                                    connection.requiredNumber("bytesOut")))
                            .allMatch(number -> number > 0);
                })
                .extracting(connection -> connection.text("peer"))
                .containsExactly(sh.status("a").text("node"), sh.status("c").text("node"));
        assertThat(sh.ok("ANET_HOME=b anetctl status")).contains("main: 2 links open");
        assertThat(sh.home("b").ok("peers --dot"))
                .containsOnlyOnce(" -- \"" + sh.status("c").text("node"));
    }
}

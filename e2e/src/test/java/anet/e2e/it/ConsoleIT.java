package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.Result;
import anet.ctl.testing.TestNode;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Screen;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Order(1)
class ConsoleIT extends InSandbox {
    private static final String AT_PROMPT = "^anet>\\s*\\z";

    @Test
    void worksOnATerminal() {
        TestNode node = sh.embedded.node(".anet");
        node.ok("key new mykey\nstatic put greeting --value hello");
        Screen screen = new Screen(sh, "stty -g >before; anetctl && stty -g | cmp - before").shows(AT_PROMPT);
        screen.type("stati\t")
                .shows("static .*put \\| ")
                .type("ge\t")
                .shows("get PRIMARY: ")
                .type("gre\t\r")
                .shows("^hello", AT_PROMPT);
        screen.type("\033[200~help nope\nstatus\033[201~\r").shows("unknown command 'nope'", AT_PROMPT);
        screen.type("static put k --val\tv --sign my\t").shows("--value v --sign mykey");
        assertThat(screen.tmux("capture-pane -pe")).contains("\033[32mstatic", "\033[36m--value");
        screen.type("\r")
                .shows(AT_PROMPT)
                .type("config get /ANet/Band\t/@m\t\r")
                .shows("^meter$", AT_PROMPT);
        screen.type("help peers add\r")
                .shows("Link to a node", AT_PROMPT)
                .type("status -g def\t")
                .shows("status -g def")
                .type("\25");
        screen.type("query listen -g def\t").shows("-g default").type("-s 9\r");
        sh.eventually(() ->
                assertThat(sh.status(".anet").list("services", Long.class)).containsExactly(9L));
        screen.type("\3").shows("anet>\\s*\\z");
        sh.eventually(() ->
                assertThat(sh.status(".anet").list("services", Long.class)).isEmpty());

        String invite = node.invite();
        screen.type("peers add " + invite + "\r")
                .shows("own address", AT_PROMPT)
                .type("register all\r")
                .type("unregister 7\r")
                .shows("unregister 7\\n" + AT_PROMPT)
                .type("half a line");
        node.ok("query send -s 7 first\033[2J");
        screen.shows("^\\[7] first\\S+2J\\nanet> half a line$");
        node.stop();
        node.start();
        screen.shows("Connected to the daemon");
        node.ok("query send -s 8 second");
        screen.shows("^\\[8] second\\nanet> half a line$")
                .type("\25poll 100ms\r")
                .shows("^\\[status] links 0")
                .type("poll 0\r")
                .shows("poll 0\\n(.*\\n)*" + AT_PROMPT);
        screen.type("top\r")
                .shows("q leaves")
                .type("q")
                .shows(AT_PROMPT)
                .type("\4")
                .shows("exit code 0");
        assertThat(sh.read(".anet/client/history")).contains("register all").doesNotContain(invite);
        assertThat(sh.ok("stat -c %a .anet/client/history")).isEqualTo("600\n");
    }

    /** Each call of stty dies of SIGINT once, as it does when the user presses Ctrl-C just then. */
    @Test
    @Tag("long")
    void survivesACtrlCWhileItSetsTheTerminalUp() {
        sh.embedded.node(".anet").ok("static put greeting --value hello");
        sh.ok("""
                mkdir bin; cat >bin/stty <<END; chmod +x bin/stty
                #!/bin/sh
                if [ -e armed ] && ! rm "struck\\$1" 2>/dev/null; then touch "struck\\$1"; echo >>strikes; kill -INT \\$\\$; fi
                exec $(command -v stty) "\\$@"
                END
                """);
        Screen screen = new Screen(sh, "stty -g >before; PATH=$PWD/bin:$PATH anetctl && stty -g | cmp - before")
                .shows(AT_PROMPT);
        sh.ok("touch armed");
        screen.type("static get greeting\r")
                .shows("^hello", AT_PROMPT)
                .type("top\r")
                .shows("q leaves")
                .type("q")
                .shows(AT_PROMPT)
                .type("\4")
                .shows("exit code 0");
        assertThat(sh.read("strikes")).isNotEmpty();
    }

    @Test
    void runsAFileOrAPipeOverOneConnectionUntilTheFirstFailure() {
        TestNode node = sh.home(".anet").init();
        sh.ok("sed -i 's/--allow-save/--max-clients 1/' .anet/anet.xml; head -c 3000000 /dev/urandom >big");
        sh.ok("""
                cat >script <<'END'
                # a comment

                static put 'café #1' --value "a b"  # another
                static get 'café #1'
                anetctl static put big <big
                static get big>copy
                static get missing
                static put never --value x
                END
                sed '1s/^/\\xef\\xbb\\xbf/; s/$/\\r/' script >windows; iconv -t UTF-16 script >wide; iconv -t LATIN1 script >latin
                """);
        node.start();
        for (String command : List.of("console windows", "console wide", "console <script")) {
            Result result = sh.run("rm -f copy; anetctl " + command);
            assertThat(result.code()).as(result.err()).isEqualTo(3);
            assertThat(result.err()).contains("missing", ":7: ");
            assertThat(result.out()).isEqualTo("a b");
            sh.ok("cmp big copy");
        }
        node.run("console ./latin").fails(2, "not valid UTF-8", "latin:3");
        node.run("console", "status|cat\n").fails(2, "no shell");
        node.run("console", "static put k\n").fails(2, "no standard input");
        sh.run("echo 'static get never >copy' | anetctl console").fails(3, "never");
        sh.ok("cmp big copy");
        assertThat(
                        sh.ok(
                                "(echo register 7; echo query send -s 7 hi; until grep -q hi heard; do sleep 0.1; done) 2>/dev/null | anetctl console >heard; cat heard"))
                .isEqualTo("[7] hi\n");
        // The node takes one client, and needs a moment to notice that the last one has gone.
        sh.eventually(() -> node.ok("status"));
        node.stop();
    }

    @Test
    void topShowsTheNodeAndFollowsAResize() {
        sh.need("dot");
        sh.embedded.line(".anet", "b", "c");
        sh.home(".anet").channelListener("twdt listen --hops 0 --recv-only");
        Screen screen = new Screen(sh, "anetctl top --interval 200ms")
                .shows(
                        "^" + sh.status("b").text("node").substring(0, 8) + " +main +open",
                        "^\\d+ +listening .*anetpub1\\w{40}");
        sh.ok("head -c 1000000 /dev/urandom >value");
        sh.home("b").ok("static put -s 42 k --file ./value");
        screen.shows("^in .*█", "^42 ", "^sync \\d+ records");
        screen.tmux("resize-window -x 50 -y 12");
        screen.shows("\\Aanet \\w{32}", "^in .{40,46}$", "^CHANNEL").type("q").shows("exit code 0");
        sh.run("anetctl top").fails(2, "needs a terminal");
        sh.eventually(
                () -> assertThat(sh.ok("anetctl peers --dot | dot -Tplain").lines())
                        .filteredOn(line -> line.startsWith("edge"))
                        .hasSize(2));
    }

    @Test
    void theDoctorNamesEachTroubleWithItsRemedy() {
        sh.need("faketime");
        Result absent = sh.home(".anet").run("doctor");
        assertThat(absent.code() + absent.out())
                .startsWith("1trouble: no daemon")
                .contains("remedy: start one");
        sh.embedded.node(".anet");
        assertThat(sh.home(".anet").ok("doctor"))
                .startsWith("note: invites of cluster 'main' work on this machine only")
                .doesNotContain("trouble");
        sh.embedded.node("stranger");
        sh.start("FAKETIME_DONT_FAKE_MONOTONIC=1 exec faketime -f +1h anetd --home early --no-listen"
                + sh.joining(".anet"));
        for (String address : List.of(sh.address("stranger"), "127.0.0.1:" + sh.freePort())) {
            sh.home(".anet")
                    .ok("config add //HandshakeProtocol '<Connection><ConnectionProtocol module=\"tcp\" peerID=\""
                            + address + "\"/></Connection>'");
        }
        sh.ok("chmod 644 .anet/node.key");
        sh.eventually(() -> assertThat(sh.home(".anet").run("doctor --json").out())
                .contains("\"check\":\"secret\"", "\"check\":\"peer\"", "ahead of this one", "chmod go= "));
    }
}

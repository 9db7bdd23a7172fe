package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.config.ShellWords;
import anet.ctl.testing.Result;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import anet.e2e.support.Job;
import anet.e2e.support.Manual;
import anet.e2e.support.Sandbox;
import anet.e2e.support.Sshd;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two ends that only dial out, and four relays that all know each other. The first of those is an exit. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Order(1)
class ChannelsIT {
    private static final List<String> RELAYS = List.of("r1", "r2", "r3", "r4");

    /** The relays that can be killed. A chain of three has at least one of them. */
    private static final List<String> DAEMONS = List.of("r3", "r4");

    private Sandbox sh;
    private HttpServer web;
    private String inbox;
    private String me;

    @BeforeAll
    void startMesh(@TempDir Path temporary) throws IOException {
        sh = new Sandbox(temporary);
        sh.ok("head -c 10000000 /dev/urandom >ten");
        TestNode exit = sh.home("r1").withDiscovery().init();
        web = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        web.createContext("/", exchange -> {
            exchange.sendResponseHeaders(200, 10_000_000);
            try (OutputStream body = exchange.getResponseBody()) {
                Files.copy(sh.folder.resolve("ten"), body);
            }
        });
        web.start();
        sh.configure("r1", "twdt", "--exit lab=127.0.0.1:" + web.getAddress().getPort() + " --exit *:*");
        String invite = exit.start().invite();
        sh.home("r2").withDiscovery().start(invite);
        DAEMONS.forEach(home -> sh.node(home, "--join " + invite));
        sh.home("a").withDiscovery().dialsOnly().start(invite);
        // Otherwise a's chain could run through b, and so avoid both daemons.
        TestNode b = sh.home("b").withDiscovery().dialsOnly().init();
        sh.configure("b", "twdt", "--no-relay");
        b.start(invite);
        RELAYS.forEach(home -> sh.awaitLinks(home, 5));
        inbox = sh.home("b").ok("key new inbox").strip();
        me = sh.home("a").ok("key new me").strip();
    }

    @AfterAll
    void stopMesh() throws IOException {
        web.stop(0);
        sh.close();
    }

    private Job listen(String options) {
        return sh.channelListener("b", "exec anetctl --home b twdt listen --key inbox " + options);
    }

    private String open(String options) {
        return "anetctl --home a twdt open " + inbox + " " + options;
    }

    private void stop(Job listener) {
        listener.kill();
        sh.eventually(() -> assertThat(sh.channels("b")).isEmpty());
    }

    @ParameterizedTest
    @ValueSource(strings = {"ten", "/dev/null"})
    void aFileAnEmptyOneTooGoesToAListenerThatOnlyReceives(String file) {
        Job listener = listen("--recv-only >got");
        assertThat(sh.channels("b").get(0).list("relays", String.class)).hasSize(3);
        assertThat(sh.ok(open("<" + file))).isEmpty();
        listener.finish().ok();
        sh.ok("cmp got " + file);
    }

    @Test
    void tenMegabytesComeBackFromCatAfterTheHalfCloseButOnlyToAnAllowedKey() {
        sh.home("b").run("twdt listen --exec cat").fails(2, "--allow");
        Job listener = listen("--allow " + me + " --exec 'echo $ANET_PEER; cat'");
        sh.ok(open("--key me <ten | cmp - <(echo " + me + "; cat ten)"));
        sh.run(open("</dev/null")).fails(6, "does not allow");
        stop(listener);

        listener = listen("--allow-anyone --exec 'echo partial; exit 3'");
        assertThat(sh.run(open("--recv-only")).fails(1, "broke").out()).isEqualTo("partial\n");
        stop(listener);
    }

    @Test
    void wrongAddressesAndHopsAreToldApart() {
        sh.home("nowhere")
                .run("twdt open " + inbox.substring(0, inbox.length() - 1))
                .fails(2, "checksum");
        sh.home("a").run("twdt open " + me + " --timeout 1s").fails(3, "nobody was found");
        sh.run(open("--hops 5")).fails(6, "no chain of 5 relays");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whenOneEndIsKilledMidStreamTheOtherExitsOne(boolean killsSender) {
        Job listener = listen("--recv-only >/dev/null");
        Job sender = sh.start("exec " + open("</dev/zero"));
        sh.eventually(
                () -> assertThat(sh.channels("b")).anyMatch(channel -> channel.numberOr("bytesIn", 0) > 1_000_000));
        (killsSender ? sender : listener).kill();
        (killsSender ? listener : sender).finish().fails(1, "the channel broke");
        sh.eventually(() -> assertThat(sh.channels("b")).isEmpty());
    }

    @Test
    void aDetachedChannelToAOneTimeAddressIsUsedById() {
        Job listener = sh.channelListener("b", "printf 'hello world' | anetctl --home b -s 9 twdt listen");
        sh.eventually(() -> assertThat(listener.err()).matches("anetpub1\\w+\n"));
        String id = sh.home("a").ok("-s 9 twdt open --detach " + listener.err()).strip();
        TestNode a = sh.home("a");
        assertThat(a.ok("twdt list --json")).contains("{\"id\":" + id + ",", "\"stage\":\"open\"", "\"detached\":true");
        assertThat(a.ok("twdt read " + id + " --bytes 5")).isEqualTo("hello");
        a.run("twdt write " + id, "one").ok();
        a.run("twdt write " + id + " --eof", "two").ok();
        assertThat(a.ok("twdt read " + id + "\ntwdt close " + id)).isEqualTo(" world");
        assertThat(listener.finish().code() + listener.out()).isEqualTo("0onetwo");
        a.run("twdt read " + id).fails(3, "no channel " + id);
    }

    private String port(Job server) {
        sh.eventually(() -> assertThat(server.err()).startsWith("127.0.0.1:").contains("\n"));
        return server.err().lines().findFirst().orElseThrow();
    }

    @Test
    void curlWorksThroughForwardAndSocksAndTheExitChecksWhatANameResolvesTo() {
        sh.need("curl");
        int target = web.getAddress().getPort();
        Job listener = listen("--allow-anyone --to 127.0.0.1:" + target);
        Job forward = sh.start("exec anetctl --home a twdt forward 0 " + inbox);
        Job socks = sh.start("exec anetctl --home a twdt socks 0 --subnet lab");
        String curl = "env -u no_proxy -u NO_PROXY curl -sS ";
        sh.ok("get() { " + curl + "--noproxy '*' http://" + port(forward) + "/ | cmp - ten; }; get & get; wait $!");
        sh.ok(curl + "--socks5-hostname " + port(socks) + " http://localhost:" + target + "/ | cmp - ten");
        assertThat(forward.err() + socks.err() + listener.err()).hasLineCount(2);

        // The exit offers every public address as Internet, and localhost resolves to none of them.
        sh.home("a")
                .run("twdt open --protocol tcp localhost:" + target, "")
                .fails(6, "does not allow localhost:" + target);
        sh.home("a")
                .run("twdt open --protocol tcp --subnet lab " + port(forward), "")
                .fails(6, "does not allow");
        sh.home("a")
                .run("twdt open --protocol tcp --subnet moon --timeout 1s localhost:" + target)
                .fails(3, "no exit to subnet 'moon'");
        forward.kill();
        socks.kill();
        stop(listener);
    }

    @Test
    void theManualsRecipesWork() throws IOException {
        sh.need("ssh", "/usr/sbin/sshd", "curl");
        Manual.Commands recipes = Manual.commands("docs/reference/channels.md", 12);
        String onA = "export ANET_HOME=$PWD/a; unset no_proxy NO_PROXY http_proxy HTTP_PROXY; ";
        String onB = "export ANET_HOME=$PWD/b; ";
        Job listener = sh.channelListener("b", onB + "mkdir far; cd far; " + recipes.get(0));
        sh.ok(onA + "mkdir dir; echo hello >dir/file; " + recipes.get(1, "ADDRESS", inbox));
        listener.finish().ok();
        sh.ok("diff -r dir far/dir");

        String ssh = Sshd.start(sh);
        String address = sh.home("b").ok("key new ssh").strip();
        listener = sh.channelListener(
                "b",
                onB + "exec " + recipes.get(2, "MY_PUBLIC", me, ":22", ":" + ssh.substring(ssh.lastIndexOf(' ') + 1)));
        Result said = sh.run(onA + recipes.get(3, "ADDRESS", address, "ssh -o", ssh + " -o") + " sha256sum <ten");
        assertThat(said.out()).as(said.err()).isEqualTo(sh.ok("sha256sum <ten"));
        sh.eventually(() -> assertThat(sh.channels("b"))
                .noneMatch(channel -> channel.text("role").equals("accepted")));
        assertThat(listener.err())
                .as("the server's log after a login that ended normally")
                .isEmpty();
        stop(listener);

        String target = ":" + web.getAddress().getPort();
        String port = Integer.toString(sh.freePort());
        String fetched = " | cmp - ten; kill $!";
        address = sh.home("b").ok("key new web").strip();
        listener = sh.channelListener("b", onB + "exec " + recipes.get(4, ":80", target));
        sh.run(onA + recipes.get(5, "ADDRESS", address, "8080", port) + recipes.get(6, "8080", port) + fetched)
                .succeeds();
        stop(listener);
        port = Integer.toString(sh.freePort());
        sh.run(onA
                        + recipes.get(7, "1080", port)
                        + recipes.get(8, "1080", port, "printer.lab", "localhost" + target)
                        + fetched)
                .succeeds();

        listener = listen("--allow-anyone --exec cat");
        assertThat(sh.ok(onA + recipes.get(9, "ADDRESS", inbox) + "; " + recipes.get(10)))
                .isEqualTo("hello\n");
        stop(listener);

        sh.ok(onA + "echo note >notes.txt; " + recipes.get(11));
        assertThat(sh.home("b").ok("static get tip --wait 1m")).isEqualTo("note\n");
        sh.ok("sed "
                + ShellWords.quote("s#<CoreModule module=.twdt./>#"
                        + Manual.blocks("docs/reference/channels.md", "xml")
                                .get(0)
                                .strip() + "#")
                + " a/anet.xml >exit.xml; grep -q 80,443 exit.xml; anetd check exit.xml");
    }

    @Test
    void anonymousQueriesAndRecordsArrive() {
        TestNode a = sh.home("a");
        RunningCommand listener = sh.home("b").listening(20, "query listen -s 20 --count 50000");
        String numbers = sh.ok("mkdir leak; cp ten leak; touch -d 2001-01-01 leak/ten; seq 50000 | tee leak/heard");
        a.run("query send -s 20 --lines --anonymous", numbers).ok();
        assertThat(listener.finish().ok()).isEqualTo(numbers);
        a.ok("static publish ./leak leak --sign me --anonymous");
        for (String file : List.of("ten", "heard")) {
            a.printsFile("static get leak " + file + " --wait 1m --publisher " + me, "leak/" + file);
        }
        a.ok("static mirror leak ./leaked --publisher " + me);
        sh.ok("diff -r leak leaked; test leaked/ten -nt leak/ten");
        sh.home("a")
                .ok(
                        "static change leak ten --value less --sign me --anonymous\nstatic delete leak heard --sign me --anonymous");
        sh.eventually(() ->
                assertThat(sh.home("b").ok("static list --primary leak")).isEqualTo("leak\tten\t4\t" + me + "\n"));
    }

    /** Last, because it takes the mesh apart. */
    @Test
    @Order(Integer.MAX_VALUE)
    void twoHundredMegabytesOutlastAKilledRelayAndTheLossOfAnEndsLinks() throws IOException {
        sh.ok("for i in $(seq 20); do cat ten; done >big; mkfifo first second");
        Job listener = listen("--recv-only >got");
        // It pauses twice, so that each fault falls in the middle whatever the machine's speed.
        Job sender = sh.start("(head -c 90000000; cat first; head -c 60000000; cat second; cat) <big | " + open(""));
        sh.eventually(
                () -> assertThat(sh.channels("b")).anyMatch(channel -> channel.numberOr("bytesIn", 0) > 40_000_000));
        List<String> inUse = sh.channels("a").get(0).list("relays", String.class);
        String victim = DAEMONS.stream()
                .filter(home -> inUse.contains(sh.status(home).text("node")))
                .findFirst()
                .orElseThrow();
        sh.killDaemon(victim);
        sh.ok(": >first");

        sh.eventually(
                () -> assertThat(sh.channels("b")).anyMatch(channel -> channel.numberOr("bytesIn", 0) > 110_000_000));
        List<String> left = RELAYS.stream().filter(home -> !home.equals(victim)).toList();
        left.forEach(home ->
                sh.home("b").run("peers remove " + sh.status(home).text("node")).succeeds());
        sh.eventually(() -> assertThat(sh.channels("b"))
                .anyMatch(channel -> channel.text("stage").equals("restoring")));
        left.forEach(home -> sh.home("b").ok("peers add " + sh.address(home)));
        sh.ok(": >second");

        assertThat(List.of(sender.finish().code(), listener.finish().code()))
                .as(() -> sender.err() + listener.err())
                .containsOnly(0);
        sh.ok("cmp got big");
    }
}

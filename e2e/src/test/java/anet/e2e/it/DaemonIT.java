package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.base.Json;
import anet.crypto.ClusterSecret;
import anet.crypto.Invite;
import anet.ctl.testing.Result;
import anet.daemon.Anetd;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.e2e.support.Screen;
import anet.packet.Address;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DaemonIT extends InSandbox {
    @Test
    void inTheForegroundItLogsToStderrReloadsOnHupAndStopsOnTerm() {
        Job daemon = sh.start("exec anetd --listen 127.0.0.1:0");
        sh.eventually(() -> sh.home(".anet").ok("status"));
        assertThat(sh.status(".anet").text("pid"))
                .isEqualTo(sh.read(".anet/anetd.pid").strip());
        sh.embedded.node("b", sh.home(".anet").invite());
        sh.run("anetd").fails(6, "already running", "pid " + daemon.process.pid());
        assertThat(sh.ok("cd .anet; stat -c %a . node.key clusters/main.secret anetd.sock data"))
                .isEqualTo("700\n600\n600\n600\n700\n");
        long link = sh.status(".anet").list("connections", Json.class).get(0).requiredNumber("id");

        String hangUp = "; kill -HUP " + daemon.process.pid();
        sh.ok("sed -i 's/\"meter\"/\"metre\"/; s/\"default\"/\"renamed\"/' .anet/anet.xml" + hangUp);
        sh.eventually(() ->
                assertThat(daemon.err()).contains("kept the old configuration", "anet.xml:6", "did you mean 'meter'"));
        sh.home(".anet").run("query send -g renamed x").fails(3, "'renamed'");
        sh.ok("sed -i 's/metre/meter/' .anet/anet.xml" + hangUp);
        sh.eventually(() -> sh.home(".anet").ok("query send -g renamed x"));

        String own = sh.address(".anet");
        sh.ok("sed -i 's/\"query\"/& args=\"--grace=9s\"/; s/" + own + "/" + sh.address("b") + "/' .anet/anet.xml"
                + hangUp);
        sh.eventually(() -> assertThat(daemon.err()).contains("kept the old configuration: cannot listen on"));
        assertThat(sh.address(".anet")).isEqualTo(own);
        assertThat(sh.status(".anet").list("connections", Json.class))
                .extracting(connection -> connection.requiredNumber("id"))
                .containsExactly(link);

        Job listener = sh.listening(".anet", 1, "anetctl query listen");
        daemon.process.destroy();
        Result ended = daemon.finish();
        assertThat(ended.code() + ended.out()).isEqualTo("0");
        assertThat(ended.err()).endsWith("node: stopped\n").doesNotContain("WARNING");
        listener.finish().fails(4, "closed the connection");
        sh.home(".anet").run("status").fails(4, "no daemon is running");
        anetd("--home ./.anet stop").fails(4, "no daemon is running");
    }

    @Test
    void aWrongInviteOrATakenPortIsToldAndLeavesNoTrace() {
        sh.node("a", "");
        String address = sh.address("a");
        sh.run("anetd --home b --detach --listen " + address).fails(1, "cannot listen on " + address, "already in use");
        String invite = sh.home("a").invite();
        anetd("--home ./b --detach --no-listen --join " + invite.substring(0, invite.length() - 1))
                .fails(2, "mistyped or cut short");
        String forged = new Invite(ClusterSecret.generate(new Random(1)), List.of(Address.parse(address))).reveal();
        sh.run("anetd --home b --detach --no-listen --join " + forged)
                .fails(6, "cannot join " + address, "wrong secret");
        assertThat(sh.folder.resolve("b/anet.xml")).doesNotExist();
        sh.eventually(() -> assertThat(sh.read("a/anetd.log")).containsOnlyOnce("wrong secret"));

        sh.ok("echo " + invite + " >invite; anetd --home a stop");
        Result early = sh.run("anetd --home b --detach --no-listen --join-file invite");
        assertThat(early.code() + early.err())
                .isEqualTo("0anetd: no link yet to " + address + ": connection refused; the node keeps trying\n");
        sh.home("a").start();
        sh.awaitLinks("b", 1);
        sh.run("anetd --home b stop; anetd --home b --join " + forged).fails(6, "another cluster");
    }

    /** For the subcommands that start no daemon. */
    private Result anetd(String commandLine) {
        return sh.embedded.run(Anetd.model(), commandLine);
    }

    @Test
    void optionsGivenAgainAreAppliedAndTheFileFitsItsDtd() {
        sh.ok("anetd init --home a; sed -i 's/<CoreModules>/<!-- mine --><CoreModules>/' a/anet.xml");
        assertThat(sh.read("a/anet.xml")).contains("peerID=\"127.0.0.1:7461\"");
        anetd("init --home ./a --listen 127.0.0.1:0 --advertise one.example:1 --no-discovery")
                .ok();
        anetd("init --home ./a --advertise two.example:2").ok();
        String written = sh.read("a/anet.xml");
        assertThat(written)
                .contains("<!-- mine -->", "--listen --advertise=two.example:2\"", "--no-discovery")
                .doesNotContain(":7461", ":0\"");

        anetd("init --home ./a --no-listen --listen 127.0.0.1:1").fails(2, "--no-listen");
        anetd("--no-listen --home ./a stop").fails(2, "start options");
        anetd("init --home ./a --advertise 0.0.0.0:5").fails(2, "cannot be dialled");
        assertThat(sh.read("a/anet.xml")).isEqualTo(written);

        anetd("check --home ./a").ok();
        sh.ok(
                "anetd check a/anet.xml; test ! -e .anet; sed 's/<Cluster /<Clustre /; s/<.Cluster>/<\\/Clustre>/' a/anet.xml >bad.xml");
        anetd("check ./bad.xml").fails(2, "bad.xml:15: <Clustre>", "did you mean 'Cluster'?");
        sh.need("xmllint");
        sh.ok("xmllint --noout --dtdvalid a/anet.dtd a/anet.xml");
        assertThat(sh.run("xmllint --noout --dtdvalid a/anet.dtd bad.xml").code())
                .isNotZero();
    }

    @Test
    void cronHasNoEnvironmentAndAHomeMayHaveAnyPath() {
        String home = "'" + "Grüße aus Köln ?%/".repeat(9) + "h'";
        sh.ok("mkdir links; ln -s \"$ANET_PREFIX/bin/anetctl\" links/first; ln -s first links/ctl");
        String cron = "env -i PATH=/usr/bin:/bin ";
        sh.ok(cron + "\"$ANET_PREFIX/bin/anetd\" --home " + home + " --no-listen --detach");
        String anetctl = cron + "links/ctl --home " + home;
        assertThat(sh.ok(anetctl + " static put clé --value Grüße; " + anetctl + " static get clé -o é.txt; cat é.txt"))
                .isEqualTo("Grüße");
        assertThat(sh.ok(anetctl + " static list --json")).contains("\"primary\":\"clé\"", "\"size\":7");
        sh.ok(cron + "\"$ANET_PREFIX/bin/anetd\" --home " + home + " stop; rm -r links");
    }

    @Test
    void eachProgramHasAVersionAndTheDaemonListsItsModules() {
        assertThat(sh.ok("anetctl --version; anetd --version; anet-pack --version"))
                .matches("anetctl [\\d.]+\nanetd [\\d.]+\nanet-pack [\\d.]+\n");
        assertThat(anetd("--home ./.anet modules --json").ok())
                .contains(
                        "{\"kind\":\"ConnectionProtocol\",\"name\":\"tcp\"",
                        "--advertise=HOST:PORT",
                        "\"available\":true");
    }

    @Test
    void stopSignalsNoProcessThatOnlyHasTheLocksPid() {
        sh.embedded.node("elsewhere");
        Job unrelated = sh.start("exec sleep 600");
        sh.run("echo " + unrelated.process.pid() + " >elsewhere/anetd.pid; anetd --home elsewhere stop")
                .fails(6, "another machine or in another container");
        assertThat(unrelated.isRunning()).isTrue();
    }

    @Test
    void aJoinThatWouldBuildAStarIsWarnedOf() {
        String invite =
                new Invite(ClusterSecret.generate(new Random(1)), List.of(Address.parse("192.0.2.7:7461"))).reveal();
        anetd("init --home ./a --join " + invite).fails(0, "loopback only", "--listen 0.0.0.0:7461");
        anetd("init --home ./b --no-listen --join " + invite).ok();
    }

    @Test
    void whatRootMakesInAUsersHomeIsTheUsers() {
        assumeTrue(sh.ok("id -u").equals("0\n"), "it needs root");
        anetd("init --home ./a").ok();
        sh.ok("chown -R 65534:65534 a");
        sh.home("a").ok("key new k\nalias add same k");
        anetd("init --home ./a --name web1").ok();
        assertThat(sh.ok("find a ! -uid 65534; ls a/keys")).isEqualTo("k.key\n");
        anetd("restart --home ./a").fails(6, "would run as root");
        sh.ok("chown 0 a/keys/k.key");
        assertThat(sh.home("a").run("doctor").out()).contains("k.key does not belong to", "chown -R");
    }

    @Test
    void anExecCommandEndsWithItsWatchAndAPutOnATerminalSaysThatItWaits() {
        sh.embedded.node(".anet").ok("static put k --value v");
        Job watch = sh.start("exec anetctl static watch --existing --exec 'echo started; sleep 600; true'");
        sh.eventually(() -> assertThat(watch.process.descendants()).hasSize(2));
        List<ProcessHandle> children = watch.process.descendants().toList();
        watch.process.destroy();
        sh.eventually(() ->
                assertThat(children).allMatch(child -> child.info().command().isEmpty()));
        new Screen(sh, "anetctl static put foo bar").shows("reading standard input", "--value");
    }
}

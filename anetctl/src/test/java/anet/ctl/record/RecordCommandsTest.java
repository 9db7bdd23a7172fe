package anet.ctl.record;

import static anet.ctl.testing.TestMesh.eventually;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.ctl.testing.InLineOfThree;
import anet.ctl.testing.RunningCommand;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** {@code anetctl static}, on single records. */
class RecordCommandsTest extends InLineOfThree {
    @Test
    void keysSignRecordsThatOnlyTheirPublisherFindsAndChanges() {
        String key = a.ok("key new signer").strip();
        assertThat(key).matches("anetpub1\\w+");
        assertThat(a.ok("key show signer\nkey list") + mesh.shell("stat -c %a a/keys/signer.key"))
                .isEqualTo(key + "\nsigner\t" + key + "\n600\n");
        a.run("key new signer").fails(6, "already");
        a.run("static put motd --value x --sign singer").fails(3, "did you mean 'signer'?");
        a.run("static put motd --value x --sign ''").fails(2, "key name");
        c.run("static get motd --publisher " + key.substring(0, key.length() - 1))
                .fails(2, "mistyped");

        RunningCommand waiting = c.listening(4, "-s 4 static get motd --wait 2m --publisher " + key);
        a.ok("-s 4 static put motd --value signed --sign signer --replicas 1");
        assertThat(waiting.finish().ok()).isEqualTo("signed");
        c.run("-s 4 static get motd").fails(3, "signed by " + key, "--publisher");
        c.run("-s 4 static get motd --wait 50ms").fails(5, "did not arrive");
        c.run("-s 4 static delete motd --publisher " + key).fails(6, "publisher's key");

        c.run(
                        "key import moved",
                        a.ok("key export signer").replace("\n", "\r\n").getBytes(UTF_16))
                .ok();
        c.ok("-s 4 static delete motd --sign moved");
        eventually(() -> assertThat(a.ok("-s 4 static list")).isEmpty());
    }

    @Test
    void changeNeedsTheRecordAndItsVersion() throws IOException {
        a.run("static change counter --value 1").fails(3, "'counter'");
        String version = Json.parse(a.ok("static put counter --value 1\n static list --primary counter --json"))
                .text("version");
        a.ok("static change counter --value 2 --if-version " + version + " --replicas 1");
        a.run("static change counter --value 3 --if-version " + version).fails(6, "not " + version);
        a.run("static put counter --value 2 --replicas 2 --timeout 200ms").fails(5, "of 2 neighbours");
        assertThat(b.ok("static change counter --value mine --local\nstatic get counter"))
                .isEqualTo("mine");
        c.ok("static get counter --wait 1m");
        assertThat(b.ok("static delete counter --local\nstatic list --primary counter"))
                .isEmpty();
        assertThat(a.ok("static get counter")).isEqualTo("2");
    }

    @Test
    void anInsertionNearTheStartOf256MibSendsUnder2MibOverEachLink() {
        mesh.shell("mkdir big; head -c 256M /dev/urandom >big/file");
        a.ok("static publish ./big big");
        c.ok("static get big file --wait 2m -o ./copy");
        mesh.shell("cmp copy big/file");
        Supplier<List<Long>> traffic = () -> b.status().list("connections", Json.class).stream()
                .map(link -> link.requiredNumber("bytesIn") + link.requiredNumber("bytesOut"))
                .toList();
        List<Long> before = traffic.get();
        RunningCommand arrival = c.listening(1, "static watch --primary big --count 1");
        mesh.shell("(head -c 5000 big/file; head -c 100 /dev/urandom; tail -c +5001 big/file) >new; mv new big/file");
        a.ok("static publish ./big big");
        arrival.finish().ok();
        c.ok("static get big file -o ./copy");
        mesh.shell("cmp copy big/file; rm copy big/file");
        List<Long> after = traffic.get();
        assertThat(List.of(after.get(0) - before.get(0), after.get(1) - before.get(1)))
                .allSatisfy(bytes -> assertThat(bytes).isBetween(100L, 2L << 20));
    }

    @Test
    void aValueOverTheLimitIsRefusedAtOnce() {
        mesh.shell("truncate -s 17G huge");
        a.run("static put huge --file ./huge").fails(6, "16 GiB");
    }

    @Test
    void aFailedGetLeavesTheOldFile() {
        mesh.shell("echo old >kept");
        a.run("static get missing -o ./kept").fails(3, "'missing'");
        assertThat(mesh.read("kept")).isEqualTo("old\n");
        a.run("static delete missing").fails(3, "'missing'");
        a.run("static put key --file ./absent").fails(1, "cannot read absent: no such file");
    }

    @Test
    void keysAreCheckedAndListedAsText() {
        a.run("static put '' --value x").fails(2, "empty");

        a.run("static put " + "k".repeat(1025) + " --value x").fails(6, "1024");
        a.ok("-s 3 static put " + "k".repeat(1024) + " --value x");
        a.run("-s 3 static put 'a\nb' c --value --help").ok();
        assertThat(a.ok("-s 3 static list --secondary c")).isEqualTo("a\\nb\tc\t6\n");
        assertThat(a.ok("-s 3 static list --prefix a --json"))
                .matches(
                        "\\{\"service\":3,\"primary\":\"a\\\\nb\",\"secondary\":\"c\",\"publisher\":null,\"version\":\"\\d+\",\"size\":6,\"sha256\":\""
                                + mesh.shell("printf %s --help | sha256sum").substring(0, 64)
                                + "\",\"expires\":null.*}\n");
    }
}

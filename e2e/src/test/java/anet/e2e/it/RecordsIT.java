package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.e2e.support.Job;
import anet.e2e.support.OnThreeNodes;
import anet.e2e.support.PlugIn;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class RecordsIT extends OnThreeNodes {
    @Test
    void keysSignRecordsThatOnlyTheirPublisherFindsAndChanges() {
        String key = sh.ok("anetctl --home a key new signer").strip();
        assertThat(key).matches("anetpub1\\w+");
        assertThat(sh.ok("anetctl --home a key show signer; anetctl --home a key list; stat -c %a a/keys/signer.key"))
                .isEqualTo(key + "\nsigner\t" + key + "\n600\n");
        sh.run("anetctl --home a key new signer").fails(6, "already");
        sh.run("anetctl --home a static put motd --value x --sign singer").fails(3, "did you mean 'signer'?");
        sh.run("anetctl --home a static put motd --value x --sign ''").fails(2, "key name");
        sh.run("anetctl --home c static get motd --publisher " + key.substring(0, key.length() - 1))
                .fails(2, "mistyped");

        Job waiting = sh.listening("c", 4, "anetctl --home c -s 4 static get motd --wait 2m --publisher " + key);
        sh.ok("anetctl --home a -s 4 static put motd --value signed --sign signer --replicas 1");
        assertThat(waiting.finish().ok()).isEqualTo("signed");
        sh.run("anetctl --home c -s 4 static get motd").fails(3, "signed by " + key, "--publisher");
        sh.run("anetctl --home c -s 4 static get motd --wait 50ms").fails(5, "did not arrive");
        sh.run("anetctl --home c -s 4 static delete motd --publisher " + key).fails(6, "publisher's key");

        sh.ok(
                "anetctl --home a key export signer | sed 's/$/\\r/' | iconv -t UTF-16 | anetctl --home c key import moved; anetctl --home c -s 4 static delete motd --sign moved");
        sh.eventually(
                () -> assertThat(sh.ok("anetctl --home a -s 4 static list")).isEmpty());
    }

    @Test
    void changeNeedsTheRecordAndItsVersion() throws IOException {
        sh.run("anetctl --home a static change counter --value 1").fails(3, "'counter'");
        String version = Json.parse(
                        sh.ok(
                                "anetctl --home a static put counter --value 1; anetctl --home a static list --primary counter --json"))
                .text("version");
        sh.ok("anetctl --home a static change counter --value 2 --if-version " + version + " --replicas 1");
        sh.run("anetctl --home a static change counter --value 3 --if-version " + version)
                .fails(6, "not " + version);
        sh.run("anetctl --home a static put counter --value 2 --replicas 2 --timeout 200ms")
                .fails(5, "of 2 neighbours");
        assertThat(
                        sh.ok(
                                "anetctl --home b static change counter --value mine --local; anetctl --home b static get counter; anetctl --home c static get counter --wait 1m >/dev/null; anetctl --home b static delete counter --local; anetctl --home b static list --primary counter; anetctl --home a static get counter"))
                .isEqualTo("mine2");
    }

    @Test
    void aWatcherIsToldOfAnExpiry() {
        Job lines = sh.listening("c", 5, "anetctl --home c -s 5 static watch --prefix b --count 4");
        Job exec = sh.listening(
                "a",
                5,
                "anetctl --home a -s 5 static watch --secondary '$(touch x)' --count 2 --exec 'echo \"$ANET_EVENT $ANET_PRIMARY $ANET_SECONDARY $(cat)\"'");
        sh.ok(
                "anetctl --home a -s 5 static put another --value x; anetctl --home a -s 5 static put brief --value abc --expire 2s");
        sh.eventually(() -> assertThat(lines.out()).contains("expire"));
        sh.run("anetctl --home c -s 5 static get brief").fails(3, "'brief'");
        sh.ok("anetctl --home c -s 5 static put both '$(touch x)' --value value");
        sh.eventually(() -> assertThat(exec.out()).isNotEmpty());
        sh.ok("anetctl --home c -s 5 static delete both '$(touch x)'");
        assertThat(lines.finish().ok())
                .isEqualTo(
                        "put\tbrief\t\t3\nexpire\tbrief\t\t3\nput\tboth\t$(touch x)\t5\ndelete\tboth\t$(touch x)\t0\n");
        assertThat(exec.finish().ok()).isEqualTo("put both $(touch x) value\ndelete both $(touch x) \n");
    }

    @Test
    void onlyTheRecipientOpensAnEncryptedValueAndTheSameAgainIsNoNewVersion() {
        String put =
                "anetctl --home a static put sealed --file numbers --transform zstd,age -R reader.pub; anetctl --home a static list --primary sealed --json";
        String first = sh.ok("seq 300000 >numbers; anet-pack keygen -o reader >reader.pub; " + put);
        assertThat(sh.ok(put)).isEqualTo(first).contains("\"transforms\":[\"ZSTD\",\"AGE1\"]");
        sh.ok(
                "anetctl --home c static get sealed --wait 1m -i reader | cmp - numbers; anetctl --home c static get sealed --raw | anet-pack decode -t zstd,age -i reader | cmp - numbers");
        assertThat(sh.run("anetctl --home c static get sealed")
                        .fails(1, "no identity")
                        .out())
                .isEmpty();
        assertThat(sh.ok("echo more >>numbers; " + put)).isNotEqualTo(first);
        sh.run("anetctl --home c static put sealed --value forged; anetctl --home c static get sealed -i reader")
                .fails(1, "not encrypted");
        sh.run("anetctl --home c static put sealed --value oops -R reader.pub").fails(2, "nothing encrypts");

        assertThat(
                        sh.ok(
                                PlugIn.EXAMPLE
                                        + "ln -s ../.anet/modules a/; anetctl --home a static put flipped --value hi -t flip; anetctl --home a static get flipped"))
                .isEqualTo("hi");
        sh.run("anetctl --home c static get flipped --wait 1m").fails(1, "'FLIP'");
    }

    @Test
    void anInsertionNearTheStartOf256MibSendsUnder2MibOverEachLink() {
        sh.ok(
                "mkdir big; head -c 256M /dev/urandom >big/file; anetctl --home a static publish big big; anetctl --home c static get big file --wait 2m | cmp - big/file");
        Supplier<List<Long>> traffic = () -> sh.status("b").list("connections", Json.class).stream()
                .map(link -> link.requiredNumber("bytesIn") + link.requiredNumber("bytesOut"))
                .toList();
        List<Long> before = traffic.get();
        Job arrival = sh.listening("c", 1, "anetctl --home c static watch --primary big --count 1");
        sh.ok(
                "(head -c 5000 big/file; head -c 100 /dev/urandom; tail -c +5001 big/file) >new; mv new big/file; anetctl --home a static publish big big");
        arrival.finish().ok();
        sh.ok("anetctl --home c static get big file | cmp - big/file; rm big/file");
        List<Long> after = traffic.get();
        assertThat(List.of(after.get(0) - before.get(0), after.get(1) - before.get(1)))
                .allSatisfy(bytes -> assertThat(bytes).isBetween(100L, 2L << 20));
    }

    @Test
    void aValueOverTheLimitIsRefusedAtOnce() {
        sh.run("truncate -s 17G huge; anetctl --home a static put huge --file huge")
                .fails(6, "16 GiB");
    }
}

package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import anet.e2e.support.Job;
import anet.e2e.support.OnThreeNodes;
import anet.e2e.support.PlugIn;
import org.junit.jupiter.api.Test;

class RecordsIT extends OnThreeNodes {

    @Test
    void aWatcherIsToldOfAnExpiry() {
        RunningCommand lines = sh.home("c").listening(5, "-s 5 static watch --prefix b --count 4");
        Job exec = sh.listening(
                "a",
                5,
                "anetctl --home a -s 5 static watch --secondary '$(touch x)' --count 2 --exec 'echo \"$ANET_EVENT $ANET_PRIMARY $ANET_SECONDARY $(cat)\"'");
        sh.home("a").ok("-s 5 static put another --value x\n-s 5 static put brief --value abc --expire 2s");
        sh.eventually(() -> assertThat(lines.out()).contains("expire"));
        sh.home("c").run("-s 5 static get brief").fails(3, "'brief'");
        sh.home("c").ok("-s 5 static put both '$(touch x)' --value value");
        sh.eventually(() -> assertThat(exec.out()).isNotEmpty());
        sh.home("c").ok("-s 5 static delete both '$(touch x)'");
        assertThat(lines.finish().ok())
                .isEqualTo(
                        "put\tbrief\t\t3\nexpire\tbrief\t\t3\nput\tboth\t$(touch x)\t5\ndelete\tboth\t$(touch x)\t0\n");
        assertThat(exec.finish().ok()).isEqualTo("put both $(touch x) value\ndelete both $(touch x) \n");
    }

    @Test
    void onlyTheRecipientOpensAnEncryptedValueAndTheSameAgainIsNoNewVersion() {
        TestNode a = sh.home("a");
        TestNode c = sh.home("c");
        String put =
                "static put sealed --file ./numbers --transform zstd,age -R ./reader.pub\nstatic list --primary sealed --json";
        sh.ok("seq 300000 >numbers; anet-pack keygen -o reader >reader.pub");
        String first = a.ok(put);
        c.printsFile("static get sealed --wait 1m -i ./reader", "numbers");
        assertThat(a.ok(put)).isEqualTo(first).contains("\"transforms\":[\"ZSTD\",\"AGE1\"]");
        sh.ok("anetctl --home c static get sealed --raw | anet-pack decode -t zstd,age -i reader | cmp - numbers");
        assertThat(sh.home("c").run("static get sealed").fails(1, "no identity").out())
                .isEmpty();
        assertThat(sh.ok("echo more >>numbers") + a.ok(put)).isNotEqualTo(first);
        c.ok("static put sealed --value forged");
        c.run("static get sealed -i ./reader").fails(1, "not encrypted");
        c.run("static put sealed --value oops -R ./reader.pub").fails(2, "nothing encrypts");

        sh.ok(PlugIn.EXAMPLE + "ln -s ../.anet/modules a/");
        assertThat(a.ok("static put flipped --value hi -t flip\nstatic get flipped"))
                .isEqualTo("hi");
        sh.home("c").run("static get flipped --wait 1m").fails(1, "'FLIP'");
    }

    @Test
    void aValueComesBackByteForByteAnEmptyOneToo() {
        sh.ok(
                "head -c 5000 /dev/urandom >random; anetctl --home a static put bytes two <random; anetctl --home a static put empty --value ''");
        sh.eventually(() -> assertThat(sh.home("c").ok("static get empty")).isEmpty());
        sh.eventually(() -> sh.home("c").printsFile("static get bytes two", "random"));
        sh.ok(
                "(echo a; anetctl --home c static get bytes two -o /dev/stdout; echo b) >framed; (echo a; cat random; echo b) | cmp - framed");
        sh.home("c").run("static get bytes").fails(3, "no record 'bytes'");
        sh.home("c").run("static get bytes two -s 2").fails(3, "service 2");
    }

    @Test
    void aKeyThatIsNotUtf8IsRefusedAsItWasTyped() {
        sh.run("anetctl --home a static put $'\\xe9' --value x").fails(2, "\\xe9", "not UTF-8");
    }
}

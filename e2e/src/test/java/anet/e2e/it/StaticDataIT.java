package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.OnThreeNodes;
import org.junit.jupiter.api.Test;

class StaticDataIT extends OnThreeNodes {
    @Test
    void aValueComesBackByteForByteAnEmptyOneToo() {
        sh.ok(
                "head -c 5000 /dev/urandom >random; anetctl --home a static put bytes two <random; anetctl --home a static put empty --value ''");
        sh.eventually(
                () -> assertThat(sh.ok("anetctl --home c static get empty")).isEmpty());
        sh.eventually(() -> sh.ok("anetctl --home c static get bytes two | cmp - random"));
        sh.ok(
                "(echo a; anetctl --home c static get bytes two -o /dev/stdout; echo b) >framed; (echo a; cat random; echo b) | cmp - framed");
        sh.run("anetctl --home c static get bytes").fails(3, "no record 'bytes'");
        sh.run("anetctl --home c static get bytes two -s 2").fails(3, "service 2");
    }

    @Test
    void aFailedGetLeavesTheOldFile() {
        sh.run("echo old >kept; anetctl --home a static get missing -o kept").fails(3, "'missing'");
        assertThat(sh.read("kept")).isEqualTo("old\n");
        sh.run("anetctl --home a static delete missing").fails(3, "'missing'");
        sh.run("anetctl --home a static put key --file absent").fails(1, "cannot read absent: no such file");
    }

    @Test
    void keysAreCheckedAndListedAsText() {
        sh.run("anetctl --home a static put '' --value x").fails(2, "empty");
        sh.run("anetctl --home a static put $'\\xe9' --value x").fails(2, "\\xe9", "not UTF-8");
        sh.run("anetctl --home a static put " + "k".repeat(1025) + " --value x").fails(6, "1024");
        sh.ok("anetctl --home a -s 3 static put " + "k".repeat(1024)
                + " --value x; anetctl --home a -s 3 static put $'a\\nb' c --value --help");
        assertThat(sh.ok("anetctl --home a -s 3 static list --secondary c")).isEqualTo("a\\nb\tc\t6\n");
        assertThat(sh.ok("anetctl --home a -s 3 static list --prefix a --json"))
                .matches(
                        "\\{\"service\":3,\"primary\":\"a\\\\nb\",\"secondary\":\"c\",\"publisher\":null,\"version\":\"\\d+\",\"size\":6,\"sha256\":\""
                                + sh.ok("printf %s --help | sha256sum").substring(0, 64) + "\",\"expires\":null.*}\n");
    }
}

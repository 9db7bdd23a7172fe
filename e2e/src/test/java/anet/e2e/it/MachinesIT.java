package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.config.ShellWords;
import anet.ctl.testing.Result;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The installed programs on machines unlike the one that built them, as a service, and during an upgrade. */
class MachinesIT extends InSandbox {
    /** Runs a script with mounts of its own. */
    private Result withMounts(String script) {
        assumeTrue(sh.run("unshare -m true").code() == 0, "it takes root to mount");
        return sh.run("unshare -m bash -ec " + ShellWords.quote(script));
    }

    private String flagsFor(String arguments) {
        return sh.ok("ANET_JAVA=/bin/echo anetctl " + arguments).replaceFirst("(?s) -jar .*", "");
    }

    @Test
    void onlyTheCommandChoosesFlags() {
        String get = flagsFor("static get big");
        for (String other : List.of(
                "static get config",
                "--home status static get -- --lines",
                "-s 7 --debug static --home=key get status")) {
            assertThat(flagsFor(other)).as(other).isEqualTo(get);
        }
        assertThat(flagsFor("query send 'static get'"))
                .isEqualTo(flagsFor("status"))
                .isNotEqualTo(get);
    }

    @Test
    void theProgramsStartOnAJvmWithoutCompilers() {
        assumeTrue(sh.run("\"$ANET_PREFIX/lib/anet/java\" -zero -version").code() == 0, "the Zero VM is not installed");
        assertThat(
                        sh.ok(
                                "export ANET_JAVA_OPTS=-zero; anetd --version; anetctl static publish --help; echo x | anet-pack encode -t base64"))
                .contains("anetd ", "Usage: anetctl static publish", "eAo=");
    }

    @Test
    void noNativeLibraryNeedsTmpOrUname() {
        sh.ok("mkdir tmp fake; printf '#!/bin/sh\\necho riscv64' >fake/uname; chmod +x fake/uname");
        withMounts("""
                        mount -t tmpfs -o noexec none tmp
                        export ANET_JAVA_OPTS="$ANET_JAVA_OPTS -Djava.io.tmpdir=$PWD/tmp" PATH=$PWD/fake:$PATH
                        anetd --home a --no-listen --detach
                        echo x | anet-pack encode -t zstd,lz4 | anet-pack decode
                        """).ok();
        assertThat(sh.status("a").object("platform").toString()).contains("epoll", "boringssl");
    }

    @Test
    void aPassphraseWorksWithOneGigabyteAndNamesItsNeedWithLess() {
        String encode =
                "echo secret >pass; echo x | ANET_JAVA_OPTS=-XX:MaxRAM=%s anet-pack encode -t age --passphrase-file pass -o packed";
        sh.run(encode.formatted("400m")).fails(1, "ANET_JAVA_OPTS=-Xmx");
        sh.ok(encode.formatted("1g"));
    }

    @Test
    void anyUtf8LocaleWillDoAndHavingNoneIsNamed() {
        assumeTrue(Files.isDirectory(Path.of("/usr/lib/locale/C.utf8")), "the locales are kept elsewhere");
        sh.ok("echo x >grün; mkdir some none; cp -R /usr/lib/locale/C.utf8 some/xx_XX.utf8");
        String encode = "unset LC_ALL LANG; mount --bind %s /usr/lib/locale; anet-pack encode --raw -t base64 %s";
        assertThat(withMounts(encode.formatted("some", "grün")).ok()).isEqualTo("eAo=\n");
        assertThat(withMounts(encode.formatted("none", "<grün")).ok()).isEqualTo("eAo=\n");
        assertThat(withMounts(encode.formatted("none", "grün")).err()).contains("no UTF-8 locale");
    }

    @Test
    void aDaemonGoesOnThroughAnUpgradeAndAsksForARestart() {
        sh.ok(
                "mkdir -p p/lib; cp -R \"$ANET_PREFIX/bin\" p; cp -R \"$ANET_PREFIX/lib/anet\" p/lib; p/bin/anetd --home a --no-listen --detach");
        assertThat(sh.home("a").ok("status")).doesNotContain("upgraded");
        sh.ok("rm -r p/lib/anet/*; echo other >p/lib/anet/anetd.jar; seq 200000 >big");
        // The gateway is in jars that the daemon has not needed yet.
        sh.ok(
                "anetctl --home a config add /ANet '<ClientConnection module=\"http\" args=\"--socket http.sock\"/>'; anetctl --home a static put k --file big");
        sh.need("curl");
        sh.ok("curl -sf --unix-socket a/http.sock http://node/v1/records/k | cmp - big");
        assertThat(sh.home("a").ok("status")).contains("upgraded since; restart");
        assertThat(sh.home("a").ok("doctor")).contains("anetd restart");
    }

    @Test
    void aServiceReportsWhenItIsReadyAndItsGroupCanUseItWithoutItsKeys() {
        sh.need("setpriv", "systemd-notify", "socat");
        assumeTrue(sh.ok("id -u").equals("0\n"), "it takes root to be other users");
        sh.ok("""
                mkdir -p p/lib site; cp -R "$ANET_PREFIX/bin" p; cp -a "$ANET_PREFIX/lib/anet" p/lib; echo page >site/index
                install -d -m 710 -o 64001 -g 64001 a a/modules; install -d -o 64002 own; chmod -R a+rX p site; chmod a+rx . ..
                """);
        String as = "setpriv --clear-groups --reuid %d --regid %d p/bin/";
        String service = as.formatted(64_001, 64_001);
        String member = "XDG_STATE_HOME=$PWD/own " + as.formatted(64_002, 64_001) + "anetctl --home a ";
        Job systemd = sh.start("exec socat -u UNIX-RECV:notify,mode=666 -");
        sh.ok(service + "anetctl --home a key new site");
        sh.start("umask 077; NOTIFY_SOCKET=$PWD/notify ANET_SOCKET_GROUP=1 exec " + service
                + "anetd --home a --no-listen");
        sh.eventually(() -> assertThat(systemd.out()).contains("READY=1"));

        assertThat(sh.ok(member + "static publish site www --sign site -t gzip; " + member
                        + "static mirror www own/copy --publisher site; ls own/copy; " + member + "doctor"))
                .contains("index");
        sh.ok(service + "anetctl --home a doctor");
        sh.run(member + "peers add exec://true").fails(6, "runs a program");
        assertThat(sh.run(member + "key export site").code()).isNotZero();
        assertThat(sh.run(
                                "setpriv --clear-groups --reuid 64002 --regid 64001 cat a/node.key a/anet.xml a/data/static.db")
                        .out())
                .isEmpty();
        assertThat(sh.run(as.formatted(64_002, 64_002) + "anetctl --home a status")
                        .code())
                .isEqualTo(4);
    }
}

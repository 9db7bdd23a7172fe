package anet.e2e.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.Result;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FoldersIT extends InSandbox {
    @BeforeEach
    void startOneNode() {
        sh.ok(
                "anetd --no-listen --detach; mkdir -p src/sub/deep; echo one >src/one; : >'src/é mpty'; head -c 900000 /dev/urandom >src/sub/deep/blob; echo run >src/sub/run; chmod +x src/sub/run; touch -d '2001-02-03 04:05:06.789' src/one");
    }

    @Test
    void aMirrorFollowsPublishedChangesAndRemovesOnlyItsOwnFiles() {
        sh.run("anetctl static mirror site dst").fails(3, "nothing is published");
        assertThat(sh.ok("anetctl static publish src site --dry-run; anetctl static list; test ! -e dst"))
                .isEqualTo("put\tone\nput\tsub/deep/blob\nput\tsub/run\nput\té mpty\n");
        String mirror = "anetctl static mirror site dst --delete --exec 'echo changed'";
        assertThat(sh.ok("mkdir dst; echo mine >dst/mine; : >'dst/é mpty'; anetctl static publish src site; " + mirror
                        + "; diff -r -x mine src dst; test -x dst/sub/run -a ! -x dst/one; date -r dst/one +%F_%T.%3N"))
                .isEqualTo("changed\n2001-02-03_04:05:06.789\n");
        String listed = sh.ok("anetctl static list --json");
        assertThat(sh.ok("anetctl static publish src/ site --delete; " + mirror + "; anetctl static list --json"))
                .isEqualTo(listed);

        // Same size and time, a folder that becomes a file, a file that the mirror only found, and one edited there.
        sh.ok(
                "echo two >new; touch -r src/one new; mv new src/one; rm -r src/sub/deep src/sub/run 'src/é mpty'; echo file >src/sub/deep; echo edited >>dst/sub/run");
        Result result = sh.run("anetctl static publish src site --delete; " + mirror
                + "; cd dst; find . -type f | sort | xargs -d '\\n'; cat one");
        assertThat(result.code() + result.out())
                .isEqualTo("0changed\n./mine ./one ./sub/deep ./sub/run ./é mpty\ntwo\n");
        assertThat(result.err())
                .matches("anetctl: kept .*/dst/sub/run: its record is deleted, but it was changed here\n");

        sh.run("echo tampered >dst/one; anetctl static mirror site dst --exec false")
                .fails(1, "exited with 1");
        assertThat(sh.ok(mirror + "; cat dst/one")).isEqualTo("changed\ntwo\n");
    }

    @Test
    void aSourceThatCannotBeReadDeletesNothing() {
        sh.ok("anetctl static publish src site; mv src away");
        sh.run("anetctl static publish src site --delete")
                .fails(1, "cannot read src: no such file", "nothing was changed");
        sh.run("anetctl static publish away/one site --delete").fails(1, "not a folder");
        sh.run("anetctl static publish . site --delete").fails(6, "the node's home");
        sh.run("anetctl static publish .anet/clusters site").fails(6, "the node's home");
        // Root reads everything unless it gives that up.
        boolean root = sh.ok("id -u").equals("0\n");
        if (root) {
            sh.need("setpriv");
        }
        sh.run("rm away/one; chmod 0 away/sub; trap 'chmod 755 away/sub' EXIT; "
                        + (root ? "setpriv --bounding-set=-dac_override,-dac_read_search " : "")
                        + "anetctl static publish away site --delete")
                .fails(1, "away/sub: permission denied");
        assertThat(sh.ok("anetctl static list")).hasLineCount(4);
    }

    @Test
    void aMirrorCleansUpAfterAKillKeepsOthersFoldersAndCapsWhatItUnpacks() {
        sh.ok(
                "mkdir -p dst/sub; anetctl static publish src site; head -c 2G /dev/zero | anetctl static put site zeros -t zstd:level=1");
        Job killed = sh.start("exec anetctl static mirror site dst");
        sh.eventually(() ->
                assertThat(sh.run("find dst -name '.anet-*' -size +1M").out()).isNotEmpty());
        killed.kill();
        killed.finish();
        sh.run("anetctl static mirror site dst --max-size 1M").fails(6, "'zeros'", "1 MiB");
        assertThat(
                        sh.ok(
                                "anetctl static delete site one --local; rm -r src/*; anetctl static publish src site --delete; anetctl static mirror site dst --delete; find dst; anetctl static list"))
                .isEqualTo("dst\ndst/sub\n");
        sh.run("anetctl static delete site one").fails(3, "'one'");
    }

    @Test
    void noKeyLeadsOutsideTheFolder() throws IOException {
        try (AnetClient client = sh.client(".anet")) {
            for (String path : List.of(
                    "../escaped",
                    sh.folder + "/escaped",
                    "a/../../escaped",
                    "link/escaped",
                    "a//b",
                    "target",
                    "fine")) {
                client.register("", 1).put(RecordName.shared("evil", path), "new".getBytes(UTF_8));
            }
            client.register("", 1).put(RecordName.shared("home", ".anet/modules/evil.jar"), new byte[1]);
        }
        Result result = sh.run(
                "mkdir dst; echo old >victim; ln -s .. dst/link; ln -s ../victim dst/target; anetctl static mirror evil dst");
        assertThat(result.code()).isEqualTo(6);
        assertThat(result.err().lines()).hasSize(5).allMatch(line -> line.startsWith("anetctl: refused '"));
        assertThat(sh.ok("test ! -e escaped; cat victim dst/target dst/fine")).isEqualTo("old\nnewnew");
        sh.run("anetctl static mirror home .").fails(6, "the node's home");
    }

    @Test
    void overlappingRunsDoNoHarmAndAFollowerRunsItsCommandOncePerBurst() {
        Job follower = sh.listening(
                ".anet",
                1,
                "anetctl static mirror site followed --follow --delete --settle 3s --exec 'diff -r src \"$ANET_DIR\" && echo equal'");
        sh.ok(
                "for i in $(seq 200); do echo $i >src/sub/$i; done; anetctl static publish src site --delete & anetctl static publish src site --delete; wait $!");
        assertThat(
                        sh.ok(
                                "m() { anetctl static mirror site dst --delete --exec 'echo changed'; }; m & m; wait $!; diff -r src dst"))
                .isEqualTo("changed\n");
        sh.eventually(() -> assertThat(follower.out()).isEqualTo("equal\n"));
        sh.ok("rm -r src/sub; anetctl static publish src site --delete");
        sh.eventually(() -> assertThat(follower.out()).isEqualTo("equal\nequal\n"));
    }
}

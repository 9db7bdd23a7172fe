package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.command.WriteOptions;
import anet.ctl.testing.TestNode;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.pack.AnetPack;
import anet.packet.FormatTag;
import anet.record.Attributes;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class FoldersIT extends InSandbox {
    @BeforeEach
    void startOneNode() {
        sh.embedded.node(".anet");
        sh.ok(
                "mkdir -p src/sub/deep; echo one >src/one; : >'src/é mpty'; head -c 900000 /dev/urandom >src/sub/deep/blob; echo run >src/sub/run; chmod +x src/sub/run; touch -d '2001-02-03 04:05:06.789' src/one");
    }

    @Test
    void aSourceWithAnUnreadableFolderDeletesNothing() {
        sh.home(".anet").ok("static publish ./src site");
        sh.ok("mv src away");
        // Root reads everything unless it gives that up.
        boolean root = sh.ok("id -u").equals("0\n");
        if (root) {
            sh.need("setpriv");
        }
        sh.run("rm away/one; chmod 0 away/sub; trap 'chmod 755 away/sub' EXIT; "
                        + (root ? "setpriv --bounding-set=-dac_override,-dac_read_search " : "")
                        + "anetctl static publish away site --delete")
                .fails(1, "away/sub: permission denied", "--exclude /sub");
        assertThat(sh.home(".anet").ok("static list")).hasLineCount(4);
    }

    @Test
    void aMirrorCleansUpAfterAKillKeepsOthersFoldersAndCapsWhatItUnpacks() throws IOException {
        TestNode node = sh.home(".anet");
        node.ok("static publish ./src site");
        sh.ok("mkdir -p dst/sub");
        // 2 GiB of zeros, as 256 zstd frames in a row.
        sh.ok("head -c 8M /dev/zero >zeros");
        sh.embedded
                .run(AnetPack.model(), "encode --home ./.anet --raw -t zstd ./zeros -o ./frame")
                .ok();
        sh.ok("for i in $(seq 256); do echo frame; done | xargs cat >frames");
        try (AnetClient client = node.client()) {
            Futures.await(client.register("", 1)
                    .putAsync(
                            RecordName.shared("site", "zeros"),
                            Files.readAllBytes(sh.folder.resolve("frames")),
                            WriteOptions.PLAIN.withAttributes(
                                    new Attributes(List.of(FormatTag.of("ZSTD")), false, null))));
        }
        Job killed = sh.start("exec anetctl static mirror site dst");
        sh.eventually(() ->
                assertThat(sh.run("find dst -name '.anet-*' -size +1M").out()).isNotEmpty());
        killed.kill();
        killed.finish();
        node.run("static mirror site ./dst --max-size 1M").fails(6, "'zeros'", "1 MiB");
        node.ok("static delete site one --local");
        sh.ok("rm -r src/*");
        assertThat(node.ok("static publish ./src site --delete\nstatic mirror site ./dst --delete\nstatic list")
                        + sh.ok("find dst"))
                .isEqualTo("dst\ndst/sub\n");
        sh.home(".anet").run("static delete site one").fails(3, "'one'");
    }

    private void onASmallDisk(String folder, String size, Runnable test) {
        assumeTrue(
                sh.run("mkdir -p " + folder + "; mount -t tmpfs -o size=" + size + " tmpfs " + folder)
                                .code()
                        == 0,
                "a small file system cannot be mounted");
        try {
            test.run();
        } finally {
            sh.run("umount -l " + folder);
        }
    }

    @Test
    void aMirrorWithoutRootsRightsTakesClosedFilesAndFolders() {
        assumeTrue(sh.ok("id -u").equals("0\n"), "only root can publish what nobody may read");
        sh.need("setpriv");
        String mirror = "setpriv --bounding-set=-dac_override,-dac_read_search anetctl static mirror site ";
        for (String edit : List.of(
                "chmod 0 src/sub/run; chmod 600 src/sub/deep; chmod 555 src/sub",
                "rm -r src/sub/deep; echo two >src/sub/run")) {
            sh.ok(edit);
            sh.home(".anet").ok("static publish ./src site --delete");
            assertThat(sh.ok(mirror + "dst --delete; " + mirror
                            + "www --atomic; diff -r src dst; diff -r src www/; stat -c %a {dst,www}/sub{,/run}"))
                    .isEqualTo("555\n0\n".repeat(2));
        }
    }

    @Test
    void aSourceWhoseDiskIsNotMountedChangesNothing() {
        TestNode node = sh.home(".anet");
        for (String mountPoint : List.of("disk", "src/disk")) {
            String publish = "static publish ./" + mountPoint.replace("/disk", "") + " " + mountPoint + " --delete";
            onASmallDisk(mountPoint, "1M", () -> {
                sh.ok("echo data >" + mountPoint + "/file");
                node.ok(publish);
            });
            String listed = node.ok("static list");
            node.run(publish).fails(6, "is its disk mounted?");
            assertThat(node.ok("static list")).isEqualTo(listed);
            assertThat(node.ok(publish + " --max-delete 100%\nstatic list")).doesNotContain("file");
        }
    }

    @Test
    @Tag("long")
    void aFollowerGetsOverAFullDiskAndARemovedFileByItself() {
        onASmallDisk("small", "2M", () -> {
            sh.ok("head -c 1500K /dev/zero >small/filler");
            sh.home(".anet").ok("static publish ./src site");
            Job follower = sh.start("exec anetctl static mirror site small/dst --follow");
            sh.eventually(() -> assertThat(follower.err()).contains("No space left"));
            assertThat(sh.ok("ls -A small; rm small/filler")).isEqualTo("filler\n");
            sh.eventually(() -> sh.ok("diff -r src small/dst"));
            sh.ok("rm small/dst/one");
            sh.eventually(() -> sh.ok("diff -r src small/dst"));
            assertThat(follower.err()).hasLineCount(1);
            follower.kill();
        });
    }

    @Test
    void modesAreLessTheUmaskAndUnchangedFilesAreNotOpened() {
        sh.need("strace");
        sh.ok(
                "chmod 666 src/one; touch -d 2001-02-03 src/sub/* src/sub/deep/* src/é*; anetctl static publish src site; umask 027; anetctl static mirror site dst");
        assertThat(sh.ok("stat -c %a dst dst/one dst/sub/run")).isEqualTo("750\n640\n750\n");
        String opened =
                "opened() { strace -f --seccomp-bpf -e trace=openat -o calls anetctl static \"$@\"; grep -cE '(src|dst)/(one|sub/run|sub/deep/blob)' calls || true; }; umask 027; ";
        assertThat(
                        sh.ok(
                                opened
                                        + "opened publish src site; opened mirror site dst; opened publish src site --checksum; opened mirror site dst --checksum"))
                .isEqualTo("0\n0\n3\n3\n");
    }

    @Test
    void manyFilesAreSyncedTogetherOrIfThatFailsOneByOne() {
        sh.need("strace");
        sh.ok("seq 100 | (cd src; xargs touch); mkdir broken; ln -s /bin/false broken/sync");
        sh.home(".anet").ok("static publish ./src site");
        String traced =
                "strace -f --seccomp-bpf -e trace=fsync,syncfs anetctl static mirror site %s 2>&1 | grep -oE '(fsync|syncfs)[(]'";
        assertThat(sh.ok(traced.formatted("first")).lines()).contains("syncfs(").hasSizeLessThan(50);
        assertThat(sh.ok("PATH=$PWD/broken:$PATH; " + traced.formatted("second"))
                        .lines())
                .containsOnly("fsync(")
                .hasSizeGreaterThan(100);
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

package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.file.SafePaths;
import anet.ctl.testing.Result;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.e2e.support.Manual;
import anet.e2e.support.PlugIn;
import anet.pack.AnetPack;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class PackIT extends InSandbox {
    /** For a command that needs no pipe, signal or terminal. */
    private Result pack(String commandLine) {
        return sh.embedded.run(AnetPack.model(), "--home ./.anet " + commandLine);
    }

    @Test
    void aTextChainStaysTextDescribesItselfAndNeedsNoHome() {
        sh.ok("mkdir dir; echo Grüße >dir/é; anet-pack keygen -o key >recipient");
        assertThat(
                        sh.ok(
                                "env -i PATH=/usr/bin:/bin \"$ANET_PREFIX/bin/anet-pack\" encode -t tar,zstd:level=19,age,base64 -R recipient dir | tee packed"))
                .matches("ANETPACK1 TAR_ ZSTD AGE1 BS64\n[\\w+/=\n]+");
        assertThat(sh.ok("anet-pack inspect packed --json; tar c dir | gzip | base64 | anet-pack inspect"))
                .isEqualTo("""
                {"chain":"tar,zstd,age,base64","formats":["tar","zstd","age","base64"],"tags":["TAR_","ZSTD","AGE1","BS64"],"header":true,"encrypted":true}
                tar,gzip,base64
                """);
        sh.ok(
                "sed 's/$/\\r/' key | iconv -t UTF-16 >key16; sed 's/$/\\r/' packed | iconv -t UTF-16 | anet-pack decode -i key16 -C out; diff -r dir out; test ! -e .anet");
        pack("decode -i ./key ./packed -C ./out").fails(6, "out/é exists", "--force");
        pack("encode -t gzip ./dir").fails(2, "is a folder", "-t tar,gzip");
        assertThat(pack("encode -t gzip:level=10,base64 ./key")
                        .fails(2, "level")
                        .out())
                .isEmpty();
    }

    @Test
    void aSecondGzipMemberThatComesLateIsRead() throws IOException {
        sh.ok("head -c 200000 /dev/urandom >a; gzip <a >a.gz; echo b | gzip >b.gz");
        Job decoder = sh.start("anet-pack decode | tee got");
        try (OutputStream pipe = decoder.process.getOutputStream()) {
            Files.copy(sh.folder.resolve("a.gz"), pipe);
            pipe.flush();
            sh.eventually(() -> assertThat(decoder.out()).isNotEmpty());
            Files.copy(sh.folder.resolve("b.gz"), pipe);
        }
        decoder.finish().ok();
        sh.ok("(cat a; echo b) | cmp - got");
    }

    @Test
    void aFailureLeavesNoFileAndTouchesNoOldOne() {
        pack("keygen -o ./right").ok();
        pack("keygen -o ./wrong").ok();
        sh.ok("seq 100000 | anet-pack encode -t zstd,age -i right -o packed; mkdir out; echo old >out/old");
        pack("decode -i ./wrong ./packed -o ./out/old").fails(1, "not encrypted to any of the given identities");
        sh.run("head -c -100 packed | anet-pack decode -i right -o out/new").fails(1, "age data");
        pack("decode -i ./right ./packed --max-size 64K -o ./out/new").fails(6, "--max-size of 64 KiB");
        sh.run("seq 9 | gzip | anet-pack decode -i right -o out/new").fails(1, "not encrypted");
        sh.run("echo x >x; (cd out; tar cPf - ../x) >evil.tar; rm x; anet-pack decode evil.tar -C out")
                .fails(6, "'../x'", "outside");

        Job interrupted = sh.start("exec anet-pack encode -t gzip -o out/old");
        sh.eventually(
                () -> assertThat(SafePaths.children(sh.folder.resolve("out"))).hasSize(2));
        interrupted.process.toHandle().destroy();
        assertThat(interrupted.finish().code()).isEqualTo(143);
        assertThat(sh.ok("ls -A out; cat out/old; test ! -e x")).isEqualTo("old\nold\n");
    }

    @Test
    void aTerminalShowsProgress() throws IOException {
        sh.need("script");
        sh.ok("mkfifo pipe");
        Job terminal = sh.start("script -qec 'anet-pack encode -t gzip pipe -o out' /dev/null");
        try (OutputStream pipe = Files.newOutputStream(sh.folder.resolve("pipe"))) {
            sh.eventually(() -> {
                pipe.write(new byte[1000]);
                assertThat(terminal.out()).containsPattern("\r[\\d.]+ K?i?B  [\\d.]+ K?i?B/s");
            });
        }
        assertThat(terminal.finish().ok()).endsWith("\r\033[K");
    }

    @Test
    void aJarInTheHomeAddsAFormat() {
        sh.ok(PlugIn.EXAMPLE);
        assertThat(sh.ok("anet-pack list --json; anetd modules"))
                .contains("\"name\":\"flip\",\"tag\":\"FLIP\"", "DataTransform flip");
        assertThat(sh.ok("echo hello | anet-pack encode -t flip,base64 | tee packed | anet-pack decode; cat packed"))
                .isEqualTo("hello\nANETPACK1 FLIP BS64\nl5qTk5D1\n");
        sh.embedded.run(AnetPack.model(), "decode --home ./elsewhere ./packed").fails(1, "'FLIP'", "modules");
    }

    @Test
    void theManualsExamplesWork() throws IOException {
        Manual.Commands manual = Manual.commands("docs/reference/transforms.md", 4);
        sh.ok("mkdir photos; echo picture >photos/a.jpg; tar cJf release.tar.xz -C photos a.jpg; " + manual.get(0)
                + "; " + manual.get(1));
        sh.ok("mv photos sent; " + manual.get(2) + "; " + manual.get(3)
                + "; diff -r sent photos; diff -r sent release");
    }
}

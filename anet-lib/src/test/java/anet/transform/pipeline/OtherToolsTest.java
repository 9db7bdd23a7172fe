package anet.transform.pipeline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.base.AnetException;
import anet.module.TransformSettings;
import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** Files that the real tools make afresh. Each is read as the tool reads it, or the error names what is not supported. */
@Order(1)
class OtherToolsTest {
    private static final String TREE = """
            mkdir -p src/sub/empty; cd src; echo hi >a; ln -s a soft; chmod 751 a; echo u >grün
            head -c 100000 /dev/urandom >ends-in-hole; truncate -s 1M ends-in-hole; truncate -s 2M hole
            printf 'data%16380s' $(seq 40) | tr ' 0-9' '\\0' | dd of=holes bs=4K iflag=fullblock conv=sparse status=none
            cd ..; find src -exec touch -h -d '2001-02-03 04:05:06' {} +
            """;
    private static final String LISTING = "find src -printf '%p %y %m %Ts %l\\n' | sort";

    @TempDir
    Path folder;

    /** Returns what the script prints. The test is skipped if it lacks a tool. */
    private byte[] sh(String script) throws Exception {
        Path errors = Files.createTempFile(folder, "errors", "");
        Process process = new ProcessBuilder("bash", "-eo", "pipefail", "-c", script)
                .directory(folder.toFile())
                .redirectError(errors.toFile())
                .start();
        process.getOutputStream().close();
        byte[] out = process.getInputStream().readAllBytes();
        int code = process.waitFor();
        String said = Files.readString(errors, ISO_8859_1);
        assumeTrue(code != 127, said);
        assertThat(code).as("%s%s", said, new String(out, UTF_8)).isZero();
        return out;
    }

    private void assertSameTree() throws Exception {
        sh("diff -r --no-dereference src out/src; diff <(" + LISTING + ") <(cd out; " + LISTING + ")");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tar -Sc --format=gnu src",
                "tar -Sc --format=pax --sparse-version=0.0 src",
                "tar -Sc --format=pax --sparse-version=0.1 src",
                "tar -Sc --format=pax --sparse-version=1.0 src",
                "tar -g state -c src",
                "tar -g state -c --format=pax src",
                "tar -V label -c src",
                "tar -c src | xz --format=lzma -0",
                "tar -c src | lz4 -l",
                "bsdtar -cf - src",
                "bsdtar -czf - src | cat",
                "bsdtar -cjf - src | cat",
                "bsdtar -cJf - --options compression-level=0 src | cat",
                "bsdtar --zstd -cf - src | cat",
                "bsdtar --lz4 -cf - src | cat",
                "bsdtar --lzma -cf - --options compression-level=0 src | cat",
                "bsdtar --format=zip -cf - src | cat",
                "zip -qry made.zip src; cat made.zip",
                "zip -qry -Z bzip2 -fz made.zip src; cat made.zip"
            })
    void aTreeComesOutAsItWentIn(String command) throws Exception {
        Packing.extract(sh(TREE + command), folder.resolve("out"), false);
        assertSameTree();
    }

    @Test
    void aSparseFileKeepsItsHoles() throws Exception {
        Packing.extract(sh("truncate -s 8193M f; echo end >>f; tar -Sc --format=gnu f"), folder.resolve("out"), false);
        sh(
                "test $(stat -c %s out/f) = $(stat -c %s f); test $(tail -c 4 out/f) = end; test $(stat -c %b out/f) -lt 9000");
    }

    @Test
    void aHardLinksSizeSkipsNothing() throws Exception {
        byte[] packed = sh("""
                python3 -c "
                import sys, tarfile
                for name, kind, size, data in ('a', b'0', 1, b'1'), ('b', b'1', 1000, b''), ('c', b'0', 1, b'3'):
                    header = tarfile.TarInfo(name)
                    header.type, header.size, header.linkname = kind, size, 'a'
                    sys.stdout.buffer.write(header.tobuf() + data + bytes(-len(data) % 512))
                sys.stdout.buffer.write(bytes(1024))"
                """);
        Packing.extract(packed, folder.resolve("out"), false);
        assertThat(sh("cat out/a out/b out/c")).asString(UTF_8).isEqualTo("113");
    }

    @Test
    void aZipWhoseDirectoryIsDamagedLosesNoFileInSilence() throws Exception {
        byte[] packed = sh("echo 1 >a; echo 2 >b; zip -q f.zip a b; cat f.zip");
        packed[new String(packed, ISO_8859_1).lastIndexOf("PK\001\002") + 3]++;
        assertThatThrownBy(() -> Packing.extract(packed, folder.resolve("out"), false))
                .hasMessageContaining("damaged");
    }

    @Test
    void unzipAndXzReadWhatIsWritten() throws Exception {
        sh(TREE + "mkdir top; cp -a src top");
        try (OutputStream out = Files.newOutputStream(folder.resolve("ours.zip"))) {
            FileTree tree = new FileTree(folder.resolve("top"), List.of(), warning -> {});
            new Encoder(Pipeline.parse("zip", Packing.FORMATS), false, TransformSettings.Keys.NONE, warning -> {})
                    .encode(archive -> tree.addTo(archive, content -> content), out);
        }
        sh("unzip -tq ours.zip; mkdir out; bsdtar -xpf ours.zip -C out");
        assertSameTree();
        Files.write(folder.resolve("ours.lzma"), Packing.encode("lzma:level=0", false, "text".getBytes(UTF_8)));
        assertThat(sh("xz -dc ours.lzma")).asString(UTF_8).isEqualTo("text");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tar -c --format=pax d", "tar -c --format=gnu d", "bsdtar -cf - d"})
    void namesInAnotherEncodingNeverBecomeOne(String command) throws Exception {
        byte[] packed = sh("mkdir d; echo 1 >d/$'caf\\xe8'; echo 2 >d/$'caf\\xe9'; " + command + "; rm -r d");
        assertThatThrownBy(() -> Packing.extract(packed, folder.resolve("out"), false))
                .hasMessageContaining("is not UTF-8");
        Packing.extract("tar:charset=ISO-8859-1", packed, folder.resolve("out"), false);
        assertThat(sh("cat out/d/cafè out/d/café")).asString(UTF_8).isEqualTo("1\n2\n");
    }

    @Test
    void aGzipsExtraFieldMayBeFreeText() throws Exception {
        byte[] packed = sh(
                "{ printf '\\37\\213\\10\\4\\0\\0\\0\\0\\0\\377\\11\\0+free txt'; seq 50000 | gzip | tail -c +11; echo more | gzip; } | tee f; gzip -t <f");
        assertThat(Packing.decode("", packed)).isEqualTo(sh("gzip -d <f"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/home/me/p.jpg", "C:\\\\Users\\\\me\\\\p.jpg"})
    void anAttachmentThatIsNamedByItsWholePathStaysInside(String name) throws Exception {
        String mail =
                "MIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: image/jpeg; name=\""
                        + name + "\"\n\nx\n--b--\n";
        Packing.extract(mail.getBytes(UTF_8), folder.resolve("out"), false);
        assertThat(folder.resolve("out/p.jpg")).hasContent("x");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tar -b1 -c a b | head -c -1024", "tar -c a; tar -c b", "tar -c a b; echo signature"})
    void aTarThatMayLackAPartIsReadOnlyOnRequest(String command) throws Exception {
        byte[] packed = sh("echo 1 >a; echo 2 >b; " + command);
        assertThatThrownBy(() -> Packing.extract(packed, folder.resolve("out"), false))
                .isInstanceOfSatisfying(
                        AnetException.class, e -> assertThat(e.hint()).contains("tar:lenient"));
        Packing.extract("tar:lenient", packed, folder.resolve("out"), false);
        assertThat(sh("cat out/a out/b")).asString(UTF_8).isEqualTo("1\n2\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            bsdtar --format=7zip -cf f a; cat f              # 7z, which is not supported
            bsdtar --format=cpio -czf - a                    # cpio, which is not supported
            bsdtar -cZf - a                                  # compress (.Z), which is not supported
            zip -q -P secret f.zip a; cat f.zip              # encryption is not supported
            tar -M -L 200 -cf one -f two -f three a; cat two # several volumes are not supported
            tar -cj a; echo junk                             # other data follows the end of the bzip2 data
            """)
    void whatIsNotSupportedIsNamedAndNotCalledDamage(String command, String message) throws Exception {
        byte[] packed = sh("seq 50000 >a; " + command);
        assertThatThrownBy(() -> Packing.extract(packed, folder.resolve("out"), false))
                .hasMessageContaining(message)
                .hasMessageNotContaining("data is damaged")
                .isInstanceOfSatisfying(
                        AnetException.class, e -> assertThat(e.hint()).doesNotContain("-t"));
    }

    private TransformSettings.Keys keys(String option, String file) throws AnetException {
        return CommandLine.populateCommand(
                        new KeyOptions(), option, folder.resolve(file).toString())
                .forEncoding();
    }

    @ParameterizedTest
    @ValueSource(strings = {"-t ed25519", "-t rsa -b 2048", "-t rsa -b 2048 -m PEM", "-t rsa -b 2304 -m PKCS8"})
    void ageReadsAndWritesWhatIsEncryptedToAnSshKey(String kind) throws Exception {
        byte[] theirs = sh(
                "ssh-keygen -q -N '' -f key " + kind
                        + "; ssh-keygen -q -N '' -f other -t ecdsa; cat other.pub key.pub >list; sed 's/$/\\r/' key >dos; echo text | age -R key.pub");
        assertThat(Packing.decode("", keys("-i", "dos"), theirs))
                .asString(UTF_8)
                .isEqualTo("text\n");
        List<String> warnings = new ArrayList<>();
        for (TransformSettings.Keys keys : List.of(keys("-R", "list"), keys("-i", "key"))) {
            try (OutputStream out = Files.newOutputStream(folder.resolve("ours"))) {
                new Encoder(Pipeline.parse("age", Packing.FORMATS), false, keys, warnings::add)
                        .encode(new ByteArrayInputStream("back".getBytes(UTF_8)), out);
            }
            assertThat(sh("age -d -i key ours")).asString(UTF_8).isEqualTo("back");
        }
        assertThat(warnings).singleElement().asString().contains("ecdsa-sha2-nistp256");
        assertThatThrownBy(() -> Packing.decode("age", theirs)).hasMessageContaining("not encrypted to any");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            ssh-keygen -q -a 1 -N secret -f k -t ed25519                # -i # has a passphrase
            ssh-keygen -q -N '' -f k -t ecdsa                           # -i # does not support
            ssh-keygen -q -N '' -f j -t rsa -b 1024; mv j.pub k         # -R # fewer than 2048 bits
            ssh-keygen -q -N '' -f j -t ed25519; head -n 3 j >k         # -i # cut short
            ssh-keygen -q -N '' -f j -t ed25519; mv j.pub k             # -i # a public key
            ssh-keygen -q -N '' -f k -t ed25519                         # -R # a secret key
            echo age1pq1$(head -c 1900 /dev/zero | tr -c q q) >k        # -R # post-quantum
            echo AGE-SECRET-KEY-PQ-1QQQQQQ >k                           # -i # post-quantum
            echo age1yubikey1$(head -c 59 /dev/zero | tr -c q q) >k     # -R # plugin
            """)
    void aKeyThatCannotBeUsedIsNamed(String command, String option, String message) throws Exception {
        sh(command);
        assertThatThrownBy(() -> keys(option, "k")).hasMessageContaining(message);
    }
}

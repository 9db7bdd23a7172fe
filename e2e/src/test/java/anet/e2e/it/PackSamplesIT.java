package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.config.ShellWords;
import anet.e2e.support.InSandbox;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that other programs wrote, from the folder in ANET_SAMPLES. */
class PackSamplesIT extends InSandbox {
    private String samples;

    @BeforeEach
    void findSamples() {
        assumeTrue(System.getenv("ANET_SAMPLES") != null, "ANET_SAMPLES is not set");
        samples = ShellWords.quote(Path.of(System.getenv("ANET_SAMPLES")).toString()) + "/";
    }

    @ParameterizedTest
    @CsvSource({
        "binhex/stuffit45-mac9.hqx, a0ef9c2f0a1f34be4cfd60da3b54af7fa16357544c009eb8241554670ec74755",
        "binhex/stuffit7-macx.hqx, ec9a5fc260a7049e19ebadf114956f1c9a94619b4d8a96d4dcb74b0ac85b51e7",
        "gzip/good-file.gz, bc4e03658a441fe2ad2df7cd2197144b87e41696f01e327b380e869cd9b485a0",
        "gzip/multi.gz, dbea9325179efe46ea2add94f7b6b745ca983fabb208dc6d34aa064623d7ee23"
    })
    void decodesToItsKnownHash(String file, String sha256) {
        assertThat(sh.run("anet-pack decode " + samples + file + " | sha256sum").out())
                .startsWith(sha256);
        if (file.endsWith("hqx")) {
            assertThat(sh.ok("anet-pack decode " + samples + file + " -C out; sha256sum out/sources.sit"))
                    .startsWith(sha256);
        }
    }

    @Test
    void eachTarHoldsOneFileOfFiveBytes() {
        assertThat(
                        sh.ok(
                                "for t in " + samples
                                        + "tar/*.tar; do anet-pack decode \"$t\" -C out; wc -c <\"out/$(tar --warning=no-unknown-keyword -tf \"$t\")\"; rm -r out; done"))
                .isEqualTo("5\n".repeat(6));
    }

    @Test
    void theMessageHasTwoAttachments() throws IOException {
        assertThat(sh.ok("anet-pack decode " + samples
                        + "mime/two-attachments.eml -C out; ls out | wc -l; cat out/Übersicht.csv"))
                .isEqualTo("2\nGröße;Menge\n");
        byte[] table = new byte[1024];
        IntStream.range(0, table.length).forEach(index -> table[index] = (byte) index);
        assertThat(sh.folder.resolve("out/table.bin")).hasBinaryContent(table);
    }
}

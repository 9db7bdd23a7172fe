package anet.transform.pipeline;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.file.SafePaths;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadInputTest {
    private static final byte[] DATA = "hello".getBytes(UTF_8);

    private static String decodeText(String chain, String text) throws IOException {
        return new String(Packing.decode(chain, text.getBytes(UTF_8)), UTF_8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            gzpi | there is no format 'gzpi' | did you mean 'gzip'?
            zstd:levl=1 | zstd has no setting 'levl' | did you mean 'level'?
            zstd:level=99 | zstd: level is '99', not a number from -7 to 22 |
            tar,,gzip | the chain 'tar,,gzip' has an empty step |
            mime:to=ü@example.org | mime: 'ü@example.org' cannot stand in a To header |
            lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4,lz4 | the chain is deeper than the limit of 16 formats |
            """)
    void aWrongChainIsExplained(String chain, String message, String hint) {
        assertThatThrownBy(() -> Packing.encode(chain, true, DATA))
                .hasMessage(message)
                .isInstanceOfSatisfying(
                        AnetException.class, error -> assertThat(error.hint()).startsWith(Objects.toString(hint, "")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            base64 | aGV*sbG8 | the base64 data is damaged: '*' at position 4 does not belong there
            base64 | aGVsb | the base64 data is damaged: it ends in the middle of a byte
            base64 | aGVs= | the base64 data is damaged: '=' at position 5 does not belong there
            quoted-printable | a=ZZ | the quoted-printable data is damaged: an '=' on line 1 is not followed by two hex digits
            gzip | hello | the gzip data is damaged or cut short: it does not start as gzip does
            `` | hello | the input has no header, and is in no format that can be recognised
            `` | `` | the input is empty
            `` | ANETPACK2 GZIP | the header is from a newer version of ANet, or damaged
            `` | ANETPACK1 GZ | the header is damaged or cut short
            """)
    void damageIsNamed(String chain, String text, String message) {
        assertThatThrownBy(() -> decodeText(chain, text)).hasMessage(message);
    }

    @Test
    void base64IsReadInEveryUsualSpelling() throws IOException {
        for (String text : List.of("Pz4/fn5+YQ==", "Pz4_fn5-YQ", " Pz4/\n fn5+\n YQ=\n=\n")) {
            assertThat(decodeText("base64", text)).isEqualTo("?>?~~~a");
        }
    }

    @Test
    void binHexIsFoundBelowMailHeaders() throws IOException {
        String block = new String(Packing.encode("binhex", false, DATA), US_ASCII);
        assertThat(decodeText(
                        "",
                        "From: a@example.org\nMIME-Version: 1.0\nContent-Type: application/mac-binhex40\n\nHere:\n:-)\n"
                                + block + "-- \n:wq\n"))
                .isEqualTo("hello");
    }

    @Test
    void plainDataCannotPassForEncrypted() throws IOException {
        for (boolean header : List.of(true, false)) {
            byte[] packed = Packing.encode("gzip", header, DATA);
            assertThatThrownBy(() -> Packing.decode("", Packing.keys("age"), packed))
                    .hasMessage("a key was given, but the data is not encrypted: it is gzip");
        }
        assertThatThrownBy(() ->
                        new Encoder(Pipeline.parse("gzip", Packing.FORMATS), true, Packing.keys("age"), warning -> {}))
                .hasMessageContaining("does not encrypt");
    }

    @Test
    void ageCutBetweenTwoChunksIsCaught() throws IOException {
        byte[] packed = Packing.encode("age", false, new byte[65_537]);
        assertThatThrownBy(() -> Packing.decode("age", Arrays.copyOf(packed, packed.length - 17)))
                .hasMessage("the age data is damaged: chunk 1 is not authentic");
    }

    @Test
    void aDecodersMemoryAndAChainsDepthAreLimited() throws IOException {
        byte[] xz = Packing.encode("xz", false, DATA);
        assertThatThrownBy(() -> Packing.decode("xz:memory=4", xz))
                .hasMessage("the xz data needs more memory than the limit");
        // An empty frame that asks for a window of 256 MiB.
        byte[] zstd = HexFormat.of().parseHex("28b52ffd0090010000");
        assertThatThrownBy(() -> Packing.decode("zstd", zstd))
                .hasMessage("the zstd data needs more memory than the limit");
        assertThat(Packing.decode("zstd:memory=256", zstd)).isEmpty();
        String scrypt = "age-encryption.org/v1\n-> scrypt " + "A".repeat(22) + " 30\n" + "A".repeat(43) + "\n--- "
                + "A".repeat(43) + "\n";
        assertThatThrownBy(() -> decodeText("age", scrypt))
                .hasMessage("the age data asks for scrypt work 30, over the limit of 20");
    }

    @Test
    void anOnionOfLayersEndsAtTheLimit(@TempDir Path folder) throws IOException {
        byte[] deepest = Packing.encode("tar" + ",gzip".repeat(15), false, DATA);
        Packing.extract(deepest, folder, false);
        assertThat(folder.resolve("data")).hasContent("hello");
        assertThatThrownBy(() -> Packing.extract(Packing.encode("gzip", false, deepest), folder, true))
                .hasMessageContaining("limit of 16");
    }

    @Test
    void mailAsProgramsReallyWriteIt(@TempDir Path folder) throws IOException {
        Packing.extract("""
                From someone@example.org Sat Jan  3 01:05:34 2026
                Content-Type: multipart/mixed; boundary=outer

                --outer
                Content-Type: multipart/alternative; boundary=inner

                --inner

                The letter.
                --inner--
                --outer
                Content-Type: text/plain; name="=?ISO-8859-1?Q?Gr=FC=DFe.txt?="

                first
                --outer
                Content-Disposition: attachment; filename="Grüße.txt"
                Content-Transfer-Encoding: BASE64

                c2Vjb25k
                --outer
                Content-Type: message/rfc822

                Subject: third
                --outer--
                """.getBytes(UTF_8), folder, false);
        assertThat(SafePaths.children(folder))
                .extracting(file -> file.getFileName() + "=" + Files.readString(file))
                .containsExactly("Grüße-2.txt=second", "Grüße.txt=first", "part.eml=Subject: third");
    }
}

package anet.transform.pipeline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.Failure;
import anet.loader.Formats;
import anet.packet.ByteWriter;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every format promises, tried on each. */
class FormatContractTest {
    private static final List<Integer> EDGES =
            List.of(0, 1, 2, 3, 57, 512, 65_535, 65_536, 65_537, 131_072, 262_144, 262_145, (1 << 20) + 1);

    static Stream<String> formats() {
        return Stream.concat(
                Packing.FORMATS.all().stream().map(Formats.Codec::name),
                Stream.of("age:armor", "base64:wrap=0:url", "gzip:level=0", "lz4:level=9"));
    }

    static Stream<String> formatsThatCanTell() {
        return formats().filter(format -> !format.startsWith("base64") && !format.equals("quoted-printable"));
    }

    @ParameterizedTest
    @MethodSource("formats")
    void roundTripsAtTheEdgesOfItsBlocks(String format) throws IOException {
        for (int length : EDGES) {
            byte[] data = Packing.sample(length, length);
            assertThat(Packing.decode(format, Packing.encode(format, false, data)))
                    .as("%d bytes", length)
                    .isEqualTo(data);
        }
    }

    @Property(seed = "1", tries = 300)
    void anyChainRoundTripsByItsHeader(@ForAll long seed, @ForAll @IntRange(max = 5000) int length) throws IOException {
        Random random = new Random(seed);
        List<String> formats = formats()
                .map(format -> List.of("xz", "lzma").contains(format) ? format + ":level=0" : format)
                .toList();
        String chain = random.ints(1 + random.nextInt(4), 0, formats.size())
                .mapToObj(formats::get)
                .collect(Collectors.joining(","));
        byte[] data = Packing.sample(seed, length);
        assertThat(Packing.decode("", Packing.keys(chain), Packing.encode(chain, true, data)))
                .as(chain)
                .isEqualTo(data);
    }

    @ParameterizedTest
    @MethodSource("formatsThatCanTell")
    void isRecognisedWithoutAHeader(String format) throws IOException {
        byte[] data = Packing.sample(1, 3000);
        assertThat(Packing.decode("", Packing.keys(format), Packing.encode(format, false, data)))
                .isEqualTo(data);
    }

    @ParameterizedTest
    @MethodSource("formatsThatCanTell")
    void anyCutIsAnErrorThatNamesTheFormat(String format) throws IOException {
        byte[] packed = Packing.encode(format, false, Packing.sample(2, 700));
        // Nothing is missing from a text without its last line end, nor from a tar with one record of zeros.
        int spare = format.equals("tar") ? 512 : new String(packed, ISO_8859_1).matches("(?s).*[:-]\r?\n") ? 2 : 0;
        for (int length = 0; length < packed.length - spare; length++) {
            byte[] cut = Arrays.copyOf(packed, length);
            assertThatThrownBy(() -> Packing.decode(format, cut), "%d of %d bytes", length, packed.length)
                    .hasMessageContaining(format.split(":", 2)[0])
                    .isInstanceOfSatisfying(
                            AnetException.class,
                            error -> assertThat(error.failure()).isEqualTo(Failure.FAILED));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "bzip2", "xz:level=0", "zstd", "lz4", "binhex", "age", "age:armor", "tar,gzip"})
    void aChangedByteNeverGivesOtherData(String format) throws IOException {
        byte[] data = Packing.sample(3, 700);
        byte[] packed = Packing.encode(format, false, data);
        int caught = 0;
        for (int index = 0; index < packed.length; index++) {
            byte[] changed = packed.clone();
            changed[index] ^= (byte) (1 << index % 8);
            try {
                assertThat(Packing.decode(format, changed)).as("byte %d", index).isEqualTo(data);
            } catch (AnetException expected) {
                caught++;
            }
        }
        assertThat(caught).isGreaterThan(packed.length * 3 / 4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "bzip2", "xz", "zstd", "lz4", "base64"})
    void filesThatWereJoinedAreReadToTheLast(String format) throws IOException {
        ByteWriter joined = new ByteWriter()
                .raw(Packing.encode(format, false, "one ".getBytes(UTF_8)))
                .raw(Packing.encode(format, false, "two".getBytes(UTF_8)));
        assertThat(Packing.decode(format, joined.toBytes())).asString(UTF_8).isEqualTo("one two");
        for (int length = joined.size() - 1; length > joined.size() - 12 && !format.equals("base64"); length--) {
            byte[] cut = Arrays.copyOf(joined.toBytes(), length);
            assertThatThrownBy(() -> Packing.decode(format, cut)).isInstanceOf(AnetException.class);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"base64", "quoted-printable", "mime", "binhex", "age:armor", "gzip,base64"})
    void textSurvivesBeingSavedAgain(String format) throws IOException {
        byte[] data = Packing.sample(4, 3000);
        for (boolean header : List.of(true, false)) {
            String text = new String(Packing.encode(format, header, data), US_ASCII).replace("\r\n", "\n");
            // In mail, a line of one space continues a header instead of ending them.
            for (String lineEnd : List.of("\n", "\r\n", "\r", format.equals("mime") ? "\n" : " \n")) {
                for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
                    for (String mark : List.of("", "\uFEFF")) {
                        assertThat(Packing.decode(format, (mark + text.replace("\n", lineEnd)).getBytes(charset)))
                                .isEqualTo(data);
                    }
                }
            }
        }
    }
}

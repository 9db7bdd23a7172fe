package anet.packet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AepTest {
    @Test
    void theLayoutIsFixed() {
        Aep packet = Aep.of(new Aip(2, 0x0107, FormatTag.of("GZIP"), new byte[] {9}, "hi".getBytes(UTF_8)), 0x0203);
        assertThat(HexFormat.of().formatHex(packet.bytes()))
                .isEqualTo("00000012" + "0010" + "02" + "0203" + "0107" + "475a4950" + "09" + "6869");
    }

    @Property(seed = "1")
    void survivesARelay(
            @ForAll @IntRange(max = 255) int type,
            @ForAll @IntRange(max = 65_535) int service,
            @ForAll int format,
            @ForAll byte[] fields,
            @ForAll byte[] data,
            @ForAll @IntRange(max = 65_535) int ttl) {
        Aip sent = new Aip(type, service, new FormatTag(format), fields, data);
        Aep relayed = Aep.parse(Aep.of(sent, 1).withTtl(ttl).bytes());
        assertThat(relayed.ttl()).isEqualTo(ttl);
        assertThat(relayed.toAip()).usingRecursiveComparison().isEqualTo(sent);
    }

    @ParameterizedTest
    @CsvSource({
        "0000, ends 2 bytes early",
        "00000010000f020000000100000000, of 15 bytes claims 16",
        "0000000f000e020000000100000000, a header of 14",
        "0000000f0010020000000100000000, a header of 16",
        "ffffffff, claims 4294967295 bytes"
    })
    void aMalformedOneIsRefusedWithItsCause(String hex, String cause) {
        assertThatThrownBy(() -> Aep.parse(HexFormat.of().parseHex(hex)))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(cause);
    }
}

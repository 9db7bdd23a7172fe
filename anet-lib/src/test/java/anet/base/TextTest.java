package anet.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
    @ParameterizedTest
    @CsvSource({
        "500ms, 500",
        "30s, 30000",
        "5m, 300000",
        "2H, 7200000",
        "7d, 604800000",
        "3, 3000",
        "0.5, 500",
        "1.5h, 5400000"
    })
    void durations(String text, long millis) {
        assertThat(Units.duration(text)).isEqualTo(Duration.ofMillis(millis));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "s", "-1", "5x", "1,5s", "999999999999d"})
    void whatIsNoDurationIsRepeatedInTheError(String text) {
        assertThatThrownBy(() -> Units.duration(text)).hasMessageStartingWith("'" + text + "' is ");
    }

    @ParameterizedTest
    @CsvSource({"10, 10, 10 B", "64K, 65536, 64 KiB", "10mb, 10485760, 10 MiB", "1.5GiB, 1610612736, 1.5 GiB"})
    void sizes(String text, long bytes, String shown) {
        assertThat(Units.size(text)).isEqualTo(bytes);
        assertThat(Units.formatSize(bytes)).isEqualTo(shown);
    }

    @Property(seed = "1")
    void anyBytesSurviveAsTextAndShowOnOneHarmlessLine(@ForAll byte[] bytes) {
        assertThat(SafeText.encode(SafeText.decode(bytes))).isEqualTo(bytes);
        assertThat(SafeText.line(SafeText.decode(bytes))).doesNotContainPattern("[\\p{Cc}\\p{Cs}]");
    }

    @Property(seed = "1")
    void jsonKeepsAnyTextAndShowsNoControlCharacter(@ForAll String text) throws IOException {
        String line = new Json().put("text", text + "\177\u009b").toString();
        assertThat(line).doesNotContainPattern("\\p{Cc}");
        assertThat(Json.parse(line).text("text")).isEqualTo(text + "\177\u009b");
    }
}

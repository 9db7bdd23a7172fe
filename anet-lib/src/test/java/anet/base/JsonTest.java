package anet.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class JsonTest {
    @Test
    void aMissingOrMistypedNumberIsAnErrorThatNamesTheField() throws IOException {
        Json json = Json.parse("{\"count\": 3, \"text\": \"3\", \"none\": null}");
        assertThat(List.of(
                        json.requiredNumber("count"),
                        json.numberOr("count", 7),
                        json.numberOr("none", 7),
                        json.numberOr("absent", 7)))
                .containsExactly(3L, 3L, 7L, 7L);
        assertThatThrownBy(() -> json.requiredNumber("cuont")).hasMessageContaining("'cuont' is missing");
        assertThatThrownBy(() -> json.requiredNumber("text")).hasMessageContaining("'text' is not a number");
        assertThatThrownBy(() -> json.numberOr("text", 7)).hasMessageContaining("'text' is not a number");
    }

    @Test
    @SuppressWarnings("deprecation")
    void releasedCallersStillGetZero() {
        assertThat(new Json().number("absent")).isZero();
    }
}

package anet;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever is done to valid input, a parser returns or says what is wrong. Any other exception fails the test. */
class DamagedInputTest {
    private final Random random = new Random(Long.getLong("seed", 1));

    @ParameterizedTest
    @MethodSource("anet.FuzzTargets#all")
    void isTakenOrNamed(FuzzTarget target) throws IOException {
        for (byte[] good : target.seeds()) {
            target.parser().parse(good);
        }
        int refused = 0;
        for (int attempt = 0; attempt < Integer.getInteger("rounds", 2000); attempt++) {
            byte[] bad =
                    Mutations.of(target.seeds().get(attempt % target.seeds().size()), random);
            try {
                refused += target.takes(bad) ? 0 : 1;
            } catch (RuntimeException e) {
                throw new AssertionError("on " + HexFormat.of().formatHex(bad), e);
            }
        }
        assertThat(refused).isPositive();
    }

    @Test
    void aTarExtensionWhoseSizeIsNoNumber() throws IOException {
        FuzzTarget tar = FuzzTargets.all().stream()
                .filter(target -> target.name().equals("tar"))
                .findFirst()
                .orElseThrow();
        assertThatThrownBy(() -> tar.parser().parse("g".repeat(1024).getBytes(US_ASCII)))
                .isInstanceOf(IOException.class);
    }
}

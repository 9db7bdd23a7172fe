package anet.e2e.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;

/** What {@code scripts/install} makes of this build, once for all the tests. */
public final class Installation {
    public static final Path CHECKOUT =
            Path.of(System.getProperty("anet.checkout")).normalize();
    public static final Path PREFIX = CHECKOUT.resolve("e2e/target/prefix");

    static {
        try {
            Process install = new ProcessBuilder(
                            CHECKOUT.resolve("scripts/install").toString(), "--no-build", PREFIX.toString())
                    .redirectErrorStream(true)
                    .start();
            String said = new String(install.getInputStream().readAllBytes(), UTF_8);
            assertThat(install.onExit().join().exitValue()).as(said).isZero();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Installation() {}
}

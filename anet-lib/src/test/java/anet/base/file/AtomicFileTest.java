package anet.base.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AtomicFileTest {
    /** The way of writing changes at 16 MiB, and from there on a buffer takes 4 MiB. */
    @ParameterizedTest
    @ValueSource(ints = {0, 70_000, 16 << 20, (16 << 20) + 1, 28 << 20, 30_000_001})
    void writesEveryByteWhereverItIsFlushed(int size, @TempDir Path folder) throws IOException {
        SplittableRandom random = new SplittableRandom(size);
        byte[] bytes = new byte[size];
        random.nextBytes(bytes);
        AtomicFile file = AtomicFile.beside(folder.resolve("file"));
        for (int at = 0; at < size; ) {
            int count = Math.min(size - at, random.nextInt(300_000));
            file.write(bytes, at, count);
            at += count;
            if (random.nextInt(8) == 0) {
                file.flush();
                assertThat(file.path()).hasSize(at);
            }
        }
        file.commit();
        assertThat(Arrays.mismatch(Files.readAllBytes(file.target()), bytes)).isEqualTo(-1);
    }
}

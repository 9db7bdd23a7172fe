package anet.config.key;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.config.Home;
import anet.crypto.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyCacheTest {
    @Test
    void followsAKeyThatIsRemovedOrReplaced(@TempDir Path folder) throws IOException {
        KeyRing ring = new KeyRing(new Home(folder));
        KeyCache cache = new KeyCache(ring);
        SigningKey second = SigningKey.generate(new Random(2));
        ring.add("site", SigningKey.generate(new Random(1)));
        assertThat(cache.get("site")).isSameAs(cache.get("site"));

        ring.add("next", second);
        Files.move(ring.file("next"), ring.file("site"), StandardCopyOption.REPLACE_EXISTING);
        assertThat(cache.get("site").verifyingKey()).isEqualTo(second.verifyingKey());

        Files.delete(ring.file("site"));
        assertThatThrownBy(() -> cache.get("site")).hasMessage("there is no key 'site'");
    }
}

package anet.storage;

import static org.assertj.core.api.Assertions.assertThat;

import anet.packet.ByteWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskFolderTest {
    @Test
    void readsWhatWasWrittenAtAnyOffset(@TempDir Path temporary) throws IOException {
        Folder folder = new DiskFolder(temporary.resolve("packs"));
        SplittableRandom random = new SplittableRandom(1);
        ByteWriter expected = new ByteWriter();
        for (int round = 0; round < 60; round++) {
            List<ByteBuffer> contents = new ArrayList<>();
            int offset = expected.size();
            for (int count = random.nextInt(1, 12); count > 0; count--) {
                byte[] bytes = new byte[random.nextInt(1, round % 2 == 0 ? 2000 : 256 << 10)];
                random.nextBytes(bytes);
                contents.add(ByteBuffer.wrap(bytes));
                expected.raw(bytes);
            }
            folder.write("pack", contents, offset);
            int from = random.nextInt(expected.size());
            int length = random.nextInt(Folder.MAX_READ_BYTES + 1);
            assertThat(folder.read("pack", from, length))
                    .isEqualTo(expected.since(0).slice(from, Math.min(length, expected.size() - from)));
        }
        assertThat(temporary.resolve("packs/pack")).hasBinaryContent(expected.toBytes());
    }
}

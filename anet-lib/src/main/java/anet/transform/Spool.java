package anet.transform;

import anet.base.AnetException;
import anet.base.BlockOutput;
import anet.base.Failure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Holds data until its length is known: in memory at first, then in a private file that has no name. */
final class Spool extends BlockOutput {
    private static final int MEMORY_BYTES = 1 << 20;

    @FunctionalInterface
    interface Taker {
        void take(long size, InputStream content) throws IOException;
    }

    private final Taker taker;
    private @Nullable FileChannel file;

    /** @param taker gets all the data when the stream is closed */
    Spool(Taker taker) {
        super(MEMORY_BYTES);
        this.taker = taker;
    }

    @Override
    protected void consume(byte[] bytes, int length, boolean last) throws IOException {
        if (last && file == null) {
            taker.take(length, new ByteArrayInputStream(bytes, 0, length));
            return;
        }
        FileChannel channel = append(bytes, length);
        if (last) {
            try (channel) {
                taker.take(channel.size(), Channels.newInputStream(channel.position(0)));
            }
        }
    }

    private FileChannel append(byte[] bytes, int length) throws AnetException {
        String named = Objects.toString(System.getenv("TMPDIR"), "");
        Path folder = Path.of(named.isEmpty() ? System.getProperty("java.io.tmpdir") : named);
        try {
            if (file == null) {
                file = FileChannel.open(
                        Files.createTempFile(folder, "anet", null),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            Channels.newOutputStream(file).write(bytes, 0, length);
            return file;
        } catch (IOException e) {
            throw Failure.FAILED.because(
                    "cannot spool to " + folder + ": " + AnetException.describe(e), "set TMPDIR to a folder with room");
        }
    }
}

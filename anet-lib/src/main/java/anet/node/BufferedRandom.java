package anet.node;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.random.RandomGenerator;

/**
 * A random generator that reads {@link SecureRandom} in blocks, because every query needs some random bytes. It is not
 * thread-safe.
 */
final class BufferedRandom implements RandomGenerator {
    private final SecureRandom source = new SecureRandom();
    private final ByteBuffer block = ByteBuffer.allocate(4096).limit(0);

    @Override
    public long nextLong() {
        if (!block.hasRemaining()) {
            source.nextBytes(block.clear().array());
        }
        return block.getLong();
    }
}

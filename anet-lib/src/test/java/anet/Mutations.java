package anet;

import anet.packet.ByteWriter;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Damage of the kinds that find a parser's faults. */
public final class Mutations {
    private static final byte[] EDGES = {0, 1, 2, 127, -128, -1};

    private Mutations() {}

    public static byte[] of(byte[] good, RandomGenerator random) {
        if (good.length == 0) {
            return new byte[] {(byte) random.nextInt()};
        }
        byte[] bad = good.clone();
        // Most of the structure is near the start.
        int at = random.nextInt(random.nextBoolean() ? Math.min(24, good.length) : good.length);
        switch (random.nextInt(6)) {
            case 0 -> bad = Arrays.copyOf(good, at);
            case 1 -> bad[at] = EDGES[random.nextInt(EDGES.length)];
            case 2 -> bad[at] = (byte) random.nextInt(16);
            case 3 -> bad[at] ^= (byte) (1 << random.nextInt(8));
            case 4 -> Arrays.fill(bad, at, Math.min(good.length, at + random.nextInt(1, 10)), (byte) -1);
            default ->
                bad = new ByteWriter()
                        .raw(Arrays.copyOf(good, at))
                        .varint(random.nextLong(Long.MAX_VALUE) >>> random.nextInt(63))
                        .raw(Arrays.copyOfRange(good, at + 1, good.length))
                        .toBytes();
        }
        return bad;
    }
}

package anet.transform.pipeline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import anet.base.AnetException;
import anet.base.ForwardingInput;
import anet.crypto.AgeIdentity;
import anet.loader.Formats;
import anet.loader.ModuleCatalog;
import anet.module.TransformSettings;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Chains on byte arrays, for tests. */
final class Packing {
    static final AgeIdentity IDENTITY = AgeIdentity.generate(new Random(1));
    static final Formats FORMATS;

    static {
        try {
            FORMATS = ModuleCatalog.builtIn().formats();
        } catch (AnetException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Packing() {}

    static TransformSettings.Keys keys(String chain) {
        return chain.contains("age")
                ? new TransformSettings.Keys(List.of(), List.of(IDENTITY.reveal()), null)
                : TransformSettings.Keys.NONE;
    }

    static byte[] encode(String chain, boolean withHeader, byte[] data) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        new Encoder(Pipeline.parse(chain, FORMATS), withHeader, keys(chain), warning -> {}).encode(trickle(data), out);
        return out.toByteArray();
    }

    /** @param chain empty to go by the header or the first bytes */
    static byte[] decode(String chain, TransformSettings.Keys keys, byte[] packed) throws IOException {
        try (Decoder decoder = new Decoder(trickle(packed), FORMATS, keys, warning -> {})) {
            return decoder.detect(chain.isEmpty() ? null : Pipeline.parse(chain, FORMATS))
                    .data()
                    .readAllBytes();
        }
    }

    static byte[] decode(String chain, byte[] packed) throws IOException {
        return decode(chain, keys(chain), packed);
    }

    static void extract(byte[] packed, Path folder, boolean overwrite) throws IOException {
        extract("", packed, folder, overwrite);
    }

    static void extract(String chain, byte[] packed, Path folder, boolean overwrite) throws IOException {
        try (Decoder decoder = new Decoder(trickle(packed), FORMATS, TransformSettings.Keys.NONE, warning -> {});
                Extraction extraction =
                        new Extraction(folder, overwrite, new SizeLimit(Long.MAX_VALUE), warning -> {})) {
            decoder.detect(chain.isEmpty() ? null : Pipeline.parse(chain, FORMATS))
                    .extract(extraction);
        }
    }

    /** Like a pipe: short reads, and never anything available. */
    private static InputStream trickle(byte[] data) {
        Random random = new Random(data.length);
        return new ForwardingInput(new ByteArrayInputStream(data)) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                return source.read(bytes, offset, Math.min(length, 1 + random.nextInt(1 << random.nextInt(17))));
            }
        };
    }

    /** Noise, runs and the bytes that text formats trip over, mixed. */
    static byte[] sample(long seed, int length) {
        Random random = new Random(seed);
        byte[] data = new byte[length];
        random.nextBytes(data);
        byte[] awkward = "\r\n\t =.:-\0\220a".getBytes(ISO_8859_1);
        for (int at = 0; at < length; at += random.nextInt(1 << random.nextInt(9))) {
            int end = Math.min(length, at + 1 + random.nextInt(1 << random.nextInt(10)));
            Arrays.fill(data, at, end, awkward[random.nextInt(awkward.length)]);
            at = end;
        }
        return data;
    }
}

package anet.link;

import anet.FuzzTarget;
import anet.crypto.SigningKey;
import anet.packet.FormatTag;
import io.netty.buffer.Unpooled;
import java.security.PublicKey;
import java.util.List;
import java.util.Random;

public final class LinkTargets {
    private LinkTargets() {}

    public static FuzzTarget preamble() {
        SigningKey key = SigningKey.generate(new Random(1));
        PublicKey tlsKey = new PublicKey() {
            @Override
            public String getAlgorithm() {
                return "EC";
            }

            @Override
            public String getFormat() {
                return "X.509";
            }

            @Override
            public byte[] getEncoded() {
                return new byte[91];
            }
        };
        List<FormatTag> tags = List.of(FormatTag.of("ZSTD"));
        return new FuzzTarget(
                "preamble",
                List.of(Preamble.write(key, tlsKey, "fragment", tags, tags)),
                bytes -> Preamble.read(Unpooled.wrappedBuffer(bytes), tlsKey));
    }
}

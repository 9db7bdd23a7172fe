package anet.link;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.config.Element;
import anet.config.ModuleConfig;
import anet.config.TransformConfig;
import anet.loader.ModuleCatalog;
import anet.packet.Aep;
import anet.packet.MalformedException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class LinkTransformsTest {
    @Test
    void aDecompressedBlockObeysTheFrameLimit() throws IOException {
        ModuleConfig gzip = new ModuleConfig("gzip", List.of(), Element.loose("DataTransform", Map.of(), List.of()));
        LinkTransforms transforms =
                LinkTransforms.of(List.of(new TransformConfig(gzip, Map.of(), 0)), ModuleCatalog.builtIn());
        ByteArrayOutputStream bomb = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bomb)) {
            out.write(new byte[Aep.MAX_BYTES + 1]);
        }
        for (ByteBuf block : List.of(
                Unpooled.buffer().writeInt(bomb.size()).writeBytes(bomb.toByteArray()),
                Unpooled.buffer().writeInt(-1))) {
            assertThatThrownBy(
                            () -> transforms.wrapDecoder(WholePackets.INSTANCE).read(block))
                    .isInstanceOf(MalformedException.class)
                    .hasMessageContaining("over the limit");
        }
    }
}

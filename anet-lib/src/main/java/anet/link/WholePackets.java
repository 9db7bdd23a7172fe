package anet.link;

import anet.module.Connection;
import anet.module.PacketProtocol;
import anet.packet.Aep;
import anet.transform.pipeline.Decoder;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** The framing of a link that has no packet protocol: whole packets (AEPs) are written one after another. */
final class WholePackets implements PacketProtocol, PacketProtocol.Decoder {
    static final WholePackets INSTANCE = new WholePackets();

    private WholePackets() {}

    @Override
    public String name() {
        return "";
    }

    @Override
    public String summary() {
        return "No packet protocol.";
    }

    @Override
    public int write(Connection.Lane lane, Aep packet, int offset, ByteBuf out) {
        out.writeBytes(packet.bytes());
        return packet.size();
    }

    @Override
    public Decoder newDecoder() {
        return this;
    }

    @Override
    public @Nullable Aep read(ByteBuf in) {
        if (in.readableBytes() < Integer.BYTES) {
            return null;
        }
        int size = Aep.checkSize(in.getInt(in.readerIndex()));
        if (in.readableBytes() < size) {
            return null;
        }
        byte[] packet = new byte[size];
        in.readBytes(packet);
        return Aep.parse(packet);
    }
}

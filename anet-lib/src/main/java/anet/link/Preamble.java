package anet.link;

import anet.base.AnetException;
import anet.base.Failure;
import anet.config.TransformConfig;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.security.PublicKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first message that each end of a link sends inside TLS: its protocol versions, its packet protocol, its
 * transforms, and its node key, which signs its TLS key.
 *
 * <pre>u16 length, "ANET", u8 lowest version, u8 highest version, text packet protocol, 32 node key, 64 signature,
 * list(u32) transforms wanted, list(u32) transforms possible</pre>
 */
record Preamble(int version, NodeId node, String framing, List<FormatTag> wanted, List<FormatTag> possible) {
    static final int MAX_BYTES = 1024;
    private static final int MAGIC = 0x414E4554;
    private static final int LOWEST_VERSION = 1;
    private static final int HIGHEST_VERSION = 3;

    static byte[] write(
            SigningKey nodeKey, PublicKey tlsKey, String framing, List<FormatTag> wanted, List<FormatTag> possible) {
        ByteWriter body = new ByteWriter()
                .i32(MAGIC)
                .u8(LOWEST_VERSION)
                .u8(HIGHEST_VERSION)
                .text(framing);
        body.raw(nodeKey.verifyingKey().toBytes()).raw(nodeKey.sign(statement(tlsKey)));
        body.list(wanted, (out, tag) -> out.i32(tag.value())).list(possible, (out, tag) -> out.i32(tag.value()));
        return new ByteWriter().u16(body.size()).raw(body.toBytes()).toBytes();
    }

    /** Returns null until the whole preamble has arrived. */
    static @Nullable Preamble read(ByteBuf stream, PublicKey tlsKey) throws AnetException {
        if (stream.readableBytes() < Short.BYTES) {
            return null;
        }
        int length = stream.getUnsignedShort(stream.readerIndex());
        if (length > MAX_BYTES) {
            throw new MalformedException("its preamble claims " + length + " bytes, over the limit of " + MAX_BYTES);
        }
        if (stream.readableBytes() < Short.BYTES + length) {
            return null;
        }
        ByteReader in = new ByteReader(
                ByteBufUtil.getBytes(stream.skipBytes(Short.BYTES).readSlice(length)));
        if (in.i32() != MAGIC) {
            throw new MalformedException("its preamble is not ANet's");
        }
        int lowest = in.u8();
        int highest = in.u8();
        int version = Math.min(highest, HIGHEST_VERSION);
        if (version < Math.max(lowest, LOWEST_VERSION)) {
            throw Failure.REFUSED.because("it speaks protocol versions " + lowest + " to " + highest
                    + ", and this node " + LOWEST_VERSION + " to " + HIGHEST_VERSION + ": upgrade the older one");
        }
        String framing = in.text();
        VerifyingKey nodeKey = new VerifyingKey(in.raw(VerifyingKey.BYTES));
        if (!nodeKey.verifies(statement(tlsKey), in.raw(VerifyingKey.SIGNATURE_BYTES))) {
            throw new MalformedException("its node key did not sign this link");
        }
        return new Preamble(
                version,
                nodeKey.nodeId(),
                framing,
                in.list(TransformConfig.MAX_PER_CONNECTION, member -> new FormatTag(member.i32())),
                in.list(LinkTransforms.MAX_TAGS, member -> new FormatTag(member.i32())));
    }

    private static byte[] statement(PublicKey tlsKey) {
        return new ByteWriter()
                .text("anet link key v1")
                .raw(tlsKey.getEncoded())
                .toBytes();
    }
}

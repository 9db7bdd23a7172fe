package anet.link;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.config.TransformConfig;
import anet.loader.Formats;
import anet.loader.ModuleCatalog;
import anet.module.DataTransform;
import anet.module.PacketProtocol;
import anet.module.TransformSettings;
import anet.packet.Aep;
import anet.packet.FormatTag;
import anet.packet.MalformedException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The pipeline of transforms, such as compression, that is applied to a link's packet stream, and its negotiation with
 * the peer. The transforms work on blocks of the stream, inside TLS: {@code u32 length, the transformed block}.
 */
public final class LinkTransforms {
    static final int MAX_TAGS = 64;
    private static final int BLOCK_BYTES = 128 << 10;

    private record Step(Formats.Codec codec, TransformSettings settings) {}

    public static final LinkTransforms NONE = new LinkTransforms(List.of());

    private final List<Step> steps;

    private LinkTransforms(List<Step> steps) {
        this.steps = steps;
    }

    public static LinkTransforms of(List<TransformConfig> configs, ModuleCatalog catalog) throws AnetException {
        List<Step> steps = new ArrayList<>();
        for (TransformConfig config : configs) {
            try {
                steps.add(validated(step(catalog.formats().named(config.module().module()), config.settings())));
            } catch (IOException e) {
                throw config.module()
                        .element()
                        .problem(AnetException.describe(e), AnetException.of(e).hint());
            }
        }
        return new LinkTransforms(steps);
    }

    private static Step validated(Step step) throws IOException {
        if (!suitsLinks(step.codec)) {
            throw Failure.INVALID.because(
                    "'" + step.codec.name() + "' holds files or needs keys, so it cannot run on a link",
                    "every link is encrypted already");
        }
        Set<String> known = step.codec.format().settings().keySet();
        for (String name : step.settings.values().keySet()) {
            if (!known.contains(name)) {
                throw Failure.INVALID.because(
                        "'" + step.codec.name() + "' has no setting '" + name + "'", Spelling.suggest(name, known));
            }
        }
        encode(step, new byte[1]);
        return step;
    }

    private static Step step(Formats.Codec codec, Map<String, String> given) {
        Map<String, String> settings = new HashMap<>(given);
        if (codec.format().settings().containsKey("threads")) {
            settings.putIfAbsent("threads", "1");
        }
        return new Step(codec, new TransformSettings(settings, TransformSettings.Keys.NONE, warning -> {}));
    }

    private static boolean suitsLinks(Formats.Codec codec) {
        return codec.archive().isEmpty() && !codec.has(DataTransform.Trait.ENCRYPTS);
    }

    static List<FormatTag> possible(Formats formats) {
        return formats.all().stream()
                .filter(LinkTransforms::suitsLinks)
                .map(codec -> codec.format().tag())
                .limit(MAX_TAGS)
                .toList();
    }

    List<FormatTag> tags() {
        return steps.stream().map(step -> step.codec.format().tag()).toList();
    }

    /**
     * Returns the pipeline that the link will use. An end that wants no transforms takes those of the other end. Both
     * ends come to the same result, or refuse for the same reason.
     */
    LinkTransforms agree(Preamble peer, Formats formats) throws AnetException {
        if (!steps.isEmpty() && !peer.wanted().isEmpty() && !tags().equals(peer.wanted())) {
            throw Failure.REFUSED.because(
                    "this end wants the transforms " + tags() + ", and the other " + peer.wanted());
        } else if (!peer.possible().containsAll(tags())) {
            throw Failure.REFUSED.because(
                    "this end wants the transforms " + tags() + ", and the other has only " + peer.possible());
        } else if (!possible(formats).containsAll(peer.wanted())) {
            throw Failure.REFUSED.because("the other end wants the transforms " + peer.wanted()
                    + ", and this one has only " + possible(formats));
        }
        List<Step> theirs = new ArrayList<>();
        for (FormatTag tag : peer.wanted()) {
            theirs.add(step(formats.tagged(tag), Map.of()));
        }
        return steps.isEmpty() ? new LinkTransforms(theirs) : this;
    }

    /** Returns the bytes to put on the wire, and takes ownership of {@code plain}. */
    ByteBuf encode(ByteBuf plain) throws IOException {
        if (steps.isEmpty()) {
            return plain;
        }
        ByteBuf blocks = Unpooled.buffer();
        while (plain.isReadable()) {
            byte[] block = ByteBufUtil.getBytes(plain.readSlice(Math.min(BLOCK_BYTES, plain.readableBytes())));
            for (Step step : steps) {
                block = encode(step, block);
            }
            blocks.writeInt(block.length).writeBytes(block);
        }
        plain.release();
        return blocks;
    }

    private static byte[] encode(Step step, byte[] block) throws IOException {
        ByteArrayOutputStream encoded = new ByteArrayOutputStream();
        try (OutputStream out = step.codec.module().encode(step.codec.format(), step.settings, encoded)) {
            out.write(block);
        }
        return encoded.toByteArray();
    }

    PacketProtocol.Decoder wrapDecoder(PacketProtocol.Decoder packets) {
        if (steps.isEmpty()) {
            return packets;
        }
        ByteBuf plain = Unpooled.buffer();
        return in -> {
            Aep packet = packets.read(plain);
            while (packet == null && hasBlock(in)) {
                plain.discardReadBytes().writeBytes(decode(ByteBufUtil.getBytes(in.readSlice(in.readInt()))));
                packet = packets.read(plain);
            }
            return packet;
        };
    }

    private static boolean hasBlock(ByteBuf in) {
        return in.readableBytes() >= Integer.BYTES
                && in.readableBytes() - Integer.BYTES >= checkBlockSize(in.getUnsignedInt(in.readerIndex()));
    }

    private static long checkBlockSize(long bytes) {
        if (bytes > Aep.MAX_BYTES) {
            throw new MalformedException("a transformed block is over the limit of " + Aep.MAX_BYTES + " bytes");
        }
        return bytes;
    }

    private byte[] decode(byte[] encoded) {
        byte[] block = encoded;
        for (int index = steps.size() - 1; index >= 0; index--) {
            Step step = steps.get(index);
            try (InputStream in =
                    step.codec.module().decode(step.codec.format(), step.settings, new ByteArrayInputStream(block))) {
                block = in.readNBytes(Aep.MAX_BYTES + 1);
            } catch (IOException e) {
                throw new MalformedException("a block is not " + step.codec.name() + ": " + AnetException.describe(e));
            }
            checkBlockSize(block.length);
        }
        return block;
    }
}

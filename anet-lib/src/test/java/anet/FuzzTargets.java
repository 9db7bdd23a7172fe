package anet;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.SavedText;
import anet.base.Streams;
import anet.command.Anonymous;
import anet.command.ChannelCommand;
import anet.command.Command;
import anet.command.ConfigCommand;
import anet.command.Envelope;
import anet.command.Frame;
import anet.command.NodeCommand;
import anet.command.SendQueries;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.command.WriteOptions;
import anet.core.query.question.QuestionTargets;
import anet.core.staticdata.SyncTargets;
import anet.core.twdt.CellTargets;
import anet.crypto.AgeIdentity;
import anet.crypto.Bech32;
import anet.crypto.ClusterSecret;
import anet.crypto.Invite;
import anet.crypto.SigningKey;
import anet.framing.FragmentProtocol;
import anet.handshake.MeshTargets;
import anet.link.LinkTargets;
import anet.loader.Formats;
import anet.loader.ModuleCatalog;
import anet.module.Connection;
import anet.module.PacketProtocol;
import anet.module.TransformSettings;
import anet.node.lock.LockTargets;
import anet.packet.Address;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.Bundle;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.PacketType;
import anet.record.Attributes;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.record.Release;
import anet.record.manifest.FileEntry;
import anet.record.manifest.Manifest;
import anet.transform.pipeline.Decoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Every parser of input from other machines or users. */
final class FuzzTargets {
    private static final byte[] TEXT = "aaaaaaaaaaaaaaaaaaaa söme text\n".getBytes(UTF_8);
    private static final int MAX_OUTPUT_BYTES = 1 << 20;

    private FuzzTargets() {}

    static List<FuzzTarget> all() throws IOException {
        Aep packet = Aep.of(new Aip(PacketType.QUERY, 7, FormatTag.NULL, new byte[8], new byte[20]), 3);
        Formats formats = ModuleCatalog.builtIn().formats();
        List<FuzzTarget> all = new ArrayList<>(List.of(
                new FuzzTarget(
                        "aep",
                        List.of(packet.bytes()),
                        bytes -> Aep.parse(bytes).toAip()),
                new FuzzTarget(
                        "bundles",
                        List.of(Bundle.of(7, 1, List.of(new byte[3], new byte[0], new byte[200]), 300)
                                .bytes()),
                        bytes -> {
                            Aep bundle = Aep.parse(bytes);
                            Bundle.check(bundle);
                            Bundle.split(bundle);
                        }),
                fragments(packet),
                LinkTargets.preamble(),
                MeshTargets.messages(),
                QuestionTargets.packets(),
                LockTargets.entries(),
                SyncTargets.messages(),
                SyncTargets.records(),
                SyncTargets.export(),
                CellTargets.circuits(),
                CellTargets.proxy(),
                CellTargets.standingChain(),
                CellTargets.channel(),
                CellTargets.greetings(),
                manifests(),
                clientFrames(),
                invites(),
                packHeader(formats)));
        for (String name :
                List.of("binhex", "age", "base64", "quoted-printable", "tar", "mime", "gzip", "lz4", "zip")) {
            all.add(format(formats.named(name)));
        }
        return all;
    }

    private static FuzzTarget fragments(Aep packet) {
        ByteBuf stream = Unpooled.buffer();
        for (Connection.Lane lane : Connection.Lane.values()) {
            new FragmentProtocol().write(lane, packet, 0, stream);
        }
        return new FuzzTarget("fragments", List.of(ByteBufUtil.getBytes(stream)), bytes -> {
            PacketProtocol.Decoder decoder = new FragmentProtocol().newDecoder();
            ByteBuf in = Unpooled.wrappedBuffer(bytes);
            Stream.generate(() -> decoder.read(in)).takeWhile(Objects::nonNull).forEach(Aep::toAip);
        });
    }

    private static FuzzTarget manifests() throws IOException {
        Map<String, FileEntry> entries = new TreeMap<>();
        Stream.of(
                        FileEntry.withoutContent("", FileEntry.Kind.FOLDER, 0755, 1),
                        new FileEntry(
                                "file",
                                FileEntry.Kind.FILE,
                                0644,
                                1,
                                5,
                                "ab".repeat(32),
                                List.of(FormatTag.of("ZSTD"))),
                        FileEntry.withoutContent("gone", FileEntry.Kind.DELETED, 0, 0),
                        new FileEntry("link", FileEntry.Kind.LINK, 0777, 1, 0, "../x", List.of()))
                .forEach(entry -> entries.put(entry.path(), entry));
        Release release = new Release(7, Instant.EPOCH, 2, 5, "message");
        ByteArrayOutputStream seed = new ByteArrayOutputStream();
        new Manifest(new Manifest.Header(release, 5, 0, List.of(release)), entries).write(seed);
        return new FuzzTarget(
                "manifests", List.of(seed.toByteArray()), bytes -> Manifest.read(new ByteArrayInputStream(bytes)));
    }

    private static FuzzTarget clientFrames() {
        Target target = new Target("group", 7);
        RecordName name = new RecordName(SigningKey.generate(new Random(1)).verifyingKey(), "key", "second");
        List<byte[]> seeds = Stream.of(
                        new Anonymous(new SendQueries(target, 3, List.of(new byte[9]))),
                        new StaticCommand.Put(
                                target,
                                name,
                                WriteOptions.PLAIN.signedWith("me").onlyIfVersion(9),
                                1,
                                new byte[5]),
                        new StaticCommand.ListRecords(target, RecordFilter.ALL, true, new byte[3]),
                        new StaticCommand.ReadFiles(
                                target, name, List.of(new StaticCommand.ReadFiles.Part("path", "ab", 1, 2))),
                        new StaticCommand.StageFiles(
                                target,
                                name,
                                List.of(new StaticCommand.StageFiles.File("path", Attributes.NONE, new byte[3]))),
                        new ChannelCommand.Open(target, "anet", "address", "", "me", 3, 1000, true),
                        new ChannelCommand.End(target, 1, ChannelCommand.Ending.ABORT),
                        new ConfigCommand.Change(ConfigCommand.Edit.ADD, "/ANet", "<x/>", true),
                        new ConfigCommand.Rotate("main", 1000, List.of("abcd")),
                        new Envelope(Frame.encode(1, new NodeCommand.GetStatus())))
                .map(message -> Frame.encode(1, message))
                .map(frame -> Arrays.copyOfRange(frame, Integer.BYTES, frame.length))
                .toList();
        return new FuzzTarget("client-frames", seeds, bytes -> {
            Frame frame = Frame.parse(bytes);
            Command.read(frame.code() == Envelope.CODE ? Envelope.open(frame) : frame);
        });
    }

    /** Each input is tried as text, and under a valid checksum, without which it would never reach the fields. */
    private static FuzzTarget invites() {
        ByteWriter fields = ClusterSecret.generate(new Random(1)).write(new ByteWriter().u8(1));
        byte[] seed = Address.writeAll(fields, List.of(Address.parse("quic://node.example:7461")))
                .toBytes();
        return new FuzzTarget(
                "invites", List.of(seed, Bech32.encode("anet", seed).getBytes(UTF_8)), bytes -> {
                    if (Streams.startsWith(bytes, "a")) {
                        Invite.parseAll(SavedText.decode(bytes, "file"));
                    } else {
                        Invite.parse(Bech32.encode("anet", bytes));
                    }
                });
    }

    private static FuzzTarget packHeader(Formats formats) {
        List<byte[]> seeds = List.of(
                "ANETPACK1 BS64 QPRT\nYQ=3D=3D\n".getBytes(UTF_8), "ANETPACK1 BS64\r\nYQ==\r\n".getBytes(UTF_16LE));
        return new FuzzTarget("pack-header", seeds, bytes -> {
            try (Decoder decoder =
                    new Decoder(new ByteArrayInputStream(bytes), formats, TransformSettings.Keys.NONE, warning -> {})) {
                decoder.detect(null).data().readNBytes(MAX_OUTPUT_BYTES);
            }
        });
    }

    private static FuzzTarget format(Formats.Codec codec) throws IOException {
        TransformSettings.Keys identity = new TransformSettings.Keys(
                List.of(), List.of(AgeIdentity.generate(new Random(1)).reveal()), null);
        TransformSettings.Keys passphrase = new TransformSettings.Keys(List.of(), List.of(), "passphrase");
        List<byte[]> seeds = new ArrayList<>(List.of(encode(codec, Map.of(), identity)));
        if (codec.name().equals("age")) {
            seeds.add(encode(codec, Map.of("armor", ""), identity));
            seeds.add(encode(codec, Map.of("work", "2"), passphrase));
        }
        TransformSettings settings = new TransformSettings(
                Map.of("work", "2"),
                new TransformSettings.Keys(List.of(), identity.identities(), passphrase.passphrase()),
                warning -> {});
        return new FuzzTarget(codec.name(), seeds, bytes -> {
            try (InputStream in = codec.module().decode(codec.format(), settings, new ByteArrayInputStream(bytes))) {
                in.readNBytes(MAX_OUTPUT_BYTES);
            }
        });
    }

    private static byte[] encode(Formats.Codec codec, Map<String, String> values, TransformSettings.Keys keys)
            throws IOException {
        ByteArrayOutputStream encoded = new ByteArrayOutputStream();
        try (OutputStream out =
                codec.module().encode(codec.format(), new TransformSettings(values, keys, warning -> {}), encoded)) {
            out.write(TEXT);
        }
        return encoded.toByteArray();
    }
}

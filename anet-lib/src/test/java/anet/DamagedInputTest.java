package anet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Anonymous;
import anet.command.ChannelCommand;
import anet.command.Command;
import anet.command.ConfigCommand;
import anet.command.Frame;
import anet.command.SendQueries;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.command.WriteOptions;
import anet.crypto.Bech32;
import anet.crypto.ClusterSecret;
import anet.crypto.Invite;
import anet.crypto.SigningKey;
import anet.framing.FragmentProtocol;
import anet.loader.Formats;
import anet.loader.ModuleCatalog;
import anet.module.Connection;
import anet.module.PacketProtocol;
import anet.module.TransformSettings;
import anet.packet.Address;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import anet.record.RecordFilter;
import anet.record.RecordName;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever is done to valid input, a parser returns or says what is wrong. Any other exception fails the test. */
class DamagedInputTest {
    private static final int TRIES = Integer.getInteger("rounds", 3000);

    @FunctionalInterface
    private interface Parser {
        void parse(byte[] bytes) throws IOException;
    }

    private final Random random = new Random(Long.getLong("seed", 1));

    private void survives(byte[] good, int tries, Parser parser) throws IOException {
        parser.parse(good);
        int refused = 0;
        for (int attempt = 0; attempt < tries; attempt++) {
            byte[] bad = Mutations.of(good, random);
            try {
                parser.parse(bad);
            } catch (IOException | MalformedException named) {
                refused++;
            } catch (RuntimeException e) {
                throw new AssertionError("on " + HexFormat.of().formatHex(bad), e);
            }
        }
        assertThat(refused).isPositive();
    }

    @Test
    void clientFrames() throws IOException {
        Target target = new Target("group", 7);
        RecordName name = new RecordName(SigningKey.generate(random).verifyingKey(), "key", "second");
        for (Command command : List.of(
                new Anonymous(new SendQueries(target, 3, List.of(new byte[9]))),
                new StaticCommand.Put(
                        target, name, WriteOptions.PLAIN.signedWith("me").onlyIfVersion(9), 1, new byte[5]),
                new StaticCommand.ListRecords(target, RecordFilter.ALL, true, new byte[3]),
                new ChannelCommand.Open(target, "anet", "address", "", "me", 3, 1000, true),
                new ChannelCommand.End(target, 1, ChannelCommand.Ending.ABORT),
                new ConfigCommand.Change(ConfigCommand.Edit.ADD, "/ANet", "<x/>", true),
                new ConfigCommand.Rotate("main", 1000, List.of("abcd")))) {
            byte[] frame = Frame.encode(1, command);
            survives(
                    Arrays.copyOfRange(frame, Integer.BYTES, frame.length),
                    TRIES,
                    bytes -> Command.read(Frame.parse(bytes)));
        }
    }

    @Test
    void packetsAndFragments() throws IOException {
        Aep packet = Aep.of(new Aip(PacketType.QUERY, 7, FormatTag.NULL, new byte[8], new byte[20]), 3);
        survives(packet.bytes(), TRIES, bytes -> Aep.parse(bytes).toAip());
        ByteBuf stream = Unpooled.buffer();
        for (Connection.Lane lane : Connection.Lane.values()) {
            new FragmentProtocol().write(lane, packet, 0, stream);
        }
        survives(ByteBufUtil.getBytes(stream), TRIES, bytes -> {
            PacketProtocol.Decoder decoder = new FragmentProtocol().newDecoder();
            ByteBuf in = Unpooled.wrappedBuffer(bytes);
            Stream.generate(() -> decoder.read(in)).takeWhile(Objects::nonNull).forEach(Aep::toAip);
        });
    }

    /** The damage is under a valid checksum, or it would never reach the fields. */
    @Test
    void invites() throws IOException {
        ByteWriter fields = ClusterSecret.generate(random).write(new ByteWriter().u8(1));
        survives(
                Address.writeAll(fields, List.of(Address.parse("quic://node.example:7461")))
                        .toBytes(),
                TRIES,
                bytes -> Invite.parse(Bech32.encode("anet", bytes)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"binhex", "age", "base64", "tar", "mime", "gzip", "lz4"})
    void formats(String name) throws IOException {
        Formats.Codec codec = ModuleCatalog.builtIn().formats().named(name);
        TransformSettings settings = new TransformSettings(
                name.equals("age") ? Map.of("work", "2") : Map.of(),
                new TransformSettings.Keys(List.of(), List.of(), "passphrase"),
                warning -> {});
        ByteArrayOutputStream encoded = new ByteArrayOutputStream();
        try (OutputStream out = codec.module().encode(codec.format(), settings, encoded)) {
            out.write("aaaaaaaaaaaaaaaaaaaa some text\n".getBytes(UTF_8));
        }
        survives(encoded.toByteArray(), TRIES / 6, bytes -> {
            try (InputStream in = codec.module().decode(codec.format(), settings, new ByteArrayInputStream(bytes))) {
                in.transferTo(OutputStream.nullOutputStream());
            }
        });
    }
}

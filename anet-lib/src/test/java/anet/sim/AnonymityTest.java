package anet.sim;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Failure;
import anet.command.Anonymous;
import anet.command.Command;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.ServiceCommand;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.crypto.VerifyingKey;
import anet.packet.Aep;
import anet.packet.PacketType;
import anet.packet.Services;
import anet.record.RecordName;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.ProviderException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class AnonymityTest extends WithChains {
    private record Seen(SimNode by, SimNode from, Aep packet) {}

    private static Command anonymousQuery(SimClient client, String text) {
        return new Anonymous(new SendQueries(client.target(1), SendQueries.EVERYWHERE, List.of(text.getBytes(UTF_8))));
    }

    private static boolean holds(byte[] bytes, byte[] part) {
        return new String(bytes, ISO_8859_1).contains(new String(part, ISO_8859_1));
    }

    /** All that a node can make of what it received: the packets themselves, and each cell under each key that it drew. */
    private static List<byte[]> readable(SimNode node, List<Seen> seen) {
        List<byte[]> plain = new ArrayList<>();
        List<CellOpener> keys = node.secrets.stream()
                .filter(secret -> secret.length == 64)
                .flatMap(secret -> Stream.of(
                        new CellOpener(Arrays.copyOf(secret, 32)), new CellOpener(Arrays.copyOfRange(secret, 32, 64))))
                .toList();
        for (Seen one : seen) {
            boolean descriptor =
                    one.packet.service() == Services.DESCRIPTORS || one.packet.type() == PacketType.HANDSHAKE;
            if (one.by.equals(node) && !descriptor) {
                plain.add(one.packet.bytes());
                if (one.packet.type() == PacketType.CELL) {
                    keys.forEach(key -> key.open(Arrays.copyOfRange(
                                    one.packet.bytes(), Aep.FIXED_HEADER_BYTES + 5, one.packet.size()))
                            .ifPresent(plain::add));
                }
            }
        }
        return plain;
    }

    /** Tries one key on any cell, as the next of its stream. */
    private static final class CellOpener {
        private final SecretKeySpec key;
        private long next;

        CellOpener(byte[] key) {
            this.key = new SecretKeySpec(key, "AES");
        }

        Optional<byte[]> open(byte[] sealed) {
            try {
                Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
                cipher.init(
                        Cipher.DECRYPT_MODE,
                        key,
                        new GCMParameterSpec(
                                128, ByteBuffer.allocate(12).putLong(4, next).array()));
                byte[] plain = cipher.doFinal(sealed);
                next++;
                return Optional.of(plain);
            } catch (GeneralSecurityException | ProviderException notItsCell) {
                return Optional.empty();
            }
        }
    }

    @Test
    void noRelayCanReadAPayloadAnAddressOrAnEndsId() {
        List<SimNode> ring = settled(sim.ring(14));
        ring.forEach(node -> node.secrets = new ArrayList<>());
        List<Seen> seen = new ArrayList<>();
        sim.network.observer = (from, to, packet) -> seen.add(new Seen(to, from, packet));
        List<SimNode> ends = List.of(ring.get(0), ring.get(7));
        byte[] secret = "the payload, ".repeat(5000).getBytes(UTF_8);
        SimChannel listener = SimChannel.listen(
                ends.get(1), "inbox", USUAL, secret, SimClient.key("friend").verifyingKey());
        SimChannel opener = SimChannel.open(ends.get(0), "inbox", "friend", USUAL, secret);
        sim.runUntil("it is open", seconds(10), () -> opener.id > 0);
        List<List<SimNode>> chains = ends.stream().map(this::relaysOf).toList();
        finish(seconds(10), listener, opener);
        assertThat(List.of(listener.received, opener.received))
                .allSatisfy(received -> assertThat(received.toByteArray()).isEqualTo(secret));

        List<byte[]> forbidden = new ArrayList<>(List.of("the payload".getBytes(UTF_8)));
        for (VerifyingKey key : List.of(
                SimClient.key("inbox").verifyingKey(),
                SimClient.key("friend").verifyingKey(),
                ends.get(0).key.verifyingKey(),
                ends.get(1).key.verifyingKey())) {
            forbidden.addAll(List.of(
                    key.toBytes(),
                    key.toString().getBytes(UTF_8),
                    key.nodeId().toBytes(),
                    key.nodeId().hex().getBytes(UTF_8)));
        }
        for (SimNode node : ring) {
            if (!ends.contains(node)) {
                assertThat(readable(node, seen))
                        .noneMatch(plain -> forbidden.stream().anyMatch(part -> holds(plain, part)));
            }
        }
        // The check does see into the layers: each relay finds the next one's id, and none beyond it.
        for (List<SimNode> chain : chains) {
            assertThat(readable(chain.get(0), seen))
                    .anyMatch(plain -> holds(plain, chain.get(1).id.toBytes()))
                    .noneMatch(plain -> holds(plain, chain.get(2).id.toBytes()));
            assertThat(readable(chain.get(1), seen))
                    .anyMatch(plain -> holds(plain, chain.get(2).id.toBytes()));
        }
    }

    @Test
    void anAnonymousRecordReachesItsAuthorsNodeOnlyFromOthers() {
        List<SimNode> line = settled(sim.line(6));
        SimClient author = line.get(0).client();
        List<SimNode> tellers = new ArrayList<>();
        sim.network.observer = (from, to, packet) -> {
            if ((packet.type() == PacketType.RECORD || packet.type() == PacketType.CHUNK) && packet.service() == 1) {
                tellers.add(from);
            }
        };
        byte[] value = noise(5_000_000);
        WriteOptions signed = WriteOptions.PLAIN.signedWith("pen");
        RecordName name = new RecordName(SimClient.key("pen").verifyingKey(), "key", "");
        for (int start = 0; start < 4_000_000; start += 1_000_000) {
            author.submit(new Anonymous(new StaticCommand.Append(
                    author.target(1), 1, Arrays.copyOfRange(value, start, start + 1_000_000))));
        }
        assertThat(author.call(new Anonymous(new StaticCommand.Put(
                        author.target(1), name, signed, 1, Arrays.copyOfRange(value, 4_000_000, 5_000_000)))))
                .isInstanceOf(Reply.Value.class);
        assertThat(chunkBytes(line.get(0))).isZero();
        converge(seconds(20));
        assertThat(line).allSatisfy(node -> assertThat(node.client().get(name)).isEqualTo(value));

        author.call(new Anonymous(new StaticCommand.Delete(author.target(1), name, signed)));
        converge(seconds(5));
        assertThat(author.get(name)).isNull();
        assertThat(tellers.get(0)).isIn(line.subList(3, 5));
        assertThat(tellers).doesNotContain(line.get(0));
    }

    @Test
    void whereNoChainCanBeHadNothingIsSent() {
        List<SimNode> line = settled(sim.line(2));
        SimClient author = line.get(0).client();
        List<SimClient> listeners =
                line.stream().map(node -> node.client().listen(1)).toList();
        assertThat(failure(author.call(anonymousQuery(author, "x")))).isEqualTo(Failure.REFUSED);
        assertThat(failure(author.call(new Anonymous((ServiceCommand) author.putting("key", new byte[1])))))
                .isEqualTo(Failure.REFUSED);
        sim.run(seconds(60));
        assertThat(listeners)
                .allSatisfy(listener -> assertThat(listener.queries).isEmpty())
                .allSatisfy(listener -> assertThat(listener.get("key")).isNull());
    }
}

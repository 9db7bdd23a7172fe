package anet.e2e.it;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.AnetException;
import anet.command.Event;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.config.Home;
import anet.crypto.Sha256;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.ctl.testing.TestMesh;
import anet.e2e.support.RawChain;
import anet.e2e.support.RawPeer;
import anet.e2e.support.Sandbox;
import anet.node.home.HomeLock;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.HostPort;
import anet.packet.NodeId;
import anet.packet.PacketType;
import anet.packet.Services;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.sdk.AnetClient;
import anet.sdk.Service;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/**
 * A daemon with a heap of 128 MB goes on serving an honest neighbour, whatever strangers or one member do. It would end
 * if it ran out of memory. {@code -Dscale=N} makes each attack N times as long.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HostileIT {
    private static final int SCALE = Integer.getInteger("scale", 1);

    /** A member that acknowledges nothing would lose its link after half a million. */
    private static final int QUERIES_PER_LINK = 400_000;

    private final Random random = new Random(1);
    private Sandbox sh;
    private VerifyingKey nodeKey;

    @FunctionalInterface
    private interface Attack {
        void run() throws IOException, GeneralSecurityException;
    }

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        sh = new Sandbox(temporary);
        sh.home("target").init();
        sh.configure("target", "twdt", "--exit 127.0.0.1:" + sh.freePort());
        nodeKey = SigningKey.parse(sh.read("target/node.key")).verifyingKey();
    }

    @BeforeEach
    void startWhatIsNotRunning() throws IOException {
        for (String home : List.of("target", "honest")) {
            if (HomeLock.holder(new Home(sh.folder.resolve(home))).isEmpty()) {
                sh.ok("ANET_JAVA_OPTS=-Xmx128m anetd --detach --no-discovery --home " + home
                        + (home.equals("honest") ? " --no-listen" + sh.joining("target") : ""));
            }
        }
        sh.awaitLinks("target", 1);
    }

    @AfterAll
    void close() throws IOException {
        sh.close();
    }

    /** Honest queries and records go both ways for as long as the attack lasts, and once more. None may be lost. */
    private void servesDuring(Attack attack) throws IOException {
        long linksLost = linksLost();
        try (AnetClient target = sh.client("target");
                AnetClient honest = sh.client("honest")) {
            List<Service> services = List.of(target.listen("", 2), honest.listen("", 2));
            CompletableFuture<Void> attacking = CompletableFuture.runAsync(
                            () -> {
                                try {
                                    attack.run();
                                } catch (IOException | GeneralSecurityException e) {
                                    throw new CompletionException(e);
                                }
                            },
                            task -> new Thread(task).start())
                    .orTimeout(SCALE * TestMesh.TIMEOUT.toSeconds(), TimeUnit.SECONDS);
            for (boolean over = false; !over; ) {
                over = attacking.isDone();
                for (Service service : services) {
                    byte[] data = UUID.randomUUID().toString().getBytes(US_ASCII);
                    service.send(data);
                    for (AnetClient client : List.of(target, honest)) {
                        assertThat(nextQuery(client)).isEqualTo(data);
                    }
                    service.put(RecordName.shared("key", ""), data);
                    service.awaitReplicas(RecordName.shared("key", ""), 1, TestMesh.TIMEOUT);
                }
            }
            attacking.join();
        }
        assertThat(linksLost()).isEqualTo(linksLost);
        assertThat(sh.status("target").requiredNumber("moduleErrors")).isZero();
        assertThat(Files.size(sh.folder.resolve("target/anetd.log")))
                .as("the log")
                .isLessThan(SCALE * 300_000L);
    }

    private static byte[] nextQuery(AnetClient client) throws AnetException {
        while (true) {
            if (client.nextEvent(TestMesh.TIMEOUT).orElseThrow() instanceof Event.Query query) {
                return query.data();
            }
        }
    }

    private long linksLost() {
        return sh.read("honest/anetd.log")
                .lines()
                .filter(line -> line.contains("lost the link"))
                .count();
    }

    private long drops(String reason) {
        return sh.status("target").object("traffic").object("drops").numberOr(reason, 0);
    }

    private byte[] noise(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    /** The node may end it by hanging up, which is then the result. */
    private static boolean isCutOff(Attack attack) throws GeneralSecurityException {
        try {
            attack.run();
            return false;
        } catch (IOException hungUp) {
            return !(hungUp instanceof SocketTimeoutException);
        }
    }

    @Test
    void aThousandIdleStrangersKeepNoMemberOut() throws IOException {
        HostPort address = HostPort.parse(sh.address("target"));
        List<Socket> strangers = new ArrayList<>();
        servesDuring(() -> {
            for (int count = 0; count < 1000 * SCALE; count++) {
                Socket socket = new Socket(address.host(), address.port());
                // Every other one begins a TLS record of the largest size.
                socket.getOutputStream().write(count % 2 == 0 ? new byte[0] : new byte[] {22, 3, 1, 64, 0, 1});
                strangers.add(socket);
                if (strangers.size() > 1000) {
                    strangers.remove(0).close();
                }
            }
            RawPeer.linked(sh, "target").close();
        });
        for (Socket socket : strangers) {
            socket.close();
        }
    }

    @Test
    void linksThatNeverFinishTheirGreeting() throws IOException {
        List<RawPeer> members = new ArrayList<>();
        servesDuring(() -> {
            try (RawPeer talkative = RawPeer.of(sh, "target").introduce(1, 1)) {
                isCutOff(() -> talkative.control(PacketType.HANDSHAKE, new ByteWriter().raw(new byte[1 << 20])));
                talkative.awaitLoss();
            }
            for (int count = 0; count < 100 * SCALE; count++) {
                RawPeer member = RawPeer.of(sh, "target").introduce(1, 1);
                members.add(member);
                // In each lane, the start of a packet of the largest size.
                for (int lane = 0; lane < 3; lane++) {
                    member.write(
                            new ByteWriter().u8(lane).u16(4).i32(Aep.MAX_BYTES).toBytes());
                }
                member.flush();
            }
            RawPeer.linked(sh, "target").close();
        });
        for (RawPeer member : members) {
            member.close();
        }
        assertThat(sh.read("target/anetd.log")).contains("before its handshake has ended");
    }

    @Test
    @Tag("long")
    void aFloodOfQueriesThatIgnoresItsAcknowledgements() throws IOException {
        try (AnetClient stalled = sh.client("honest")) {
            stalled.listen("", 3);
            servesDuring(() -> {
                // What the earlier links left behind adds up, until the backlog for the honest node overflows.
                for (int link = 0; link < 6 * SCALE; link++) {
                    try (RawPeer member = RawPeer.linked(sh, "target")) {
                        for (int count = 0; count < QUERIES_PER_LINK; count++) {
                            member.query(3, FormatTag.NULL, random.nextLong(), new byte[count % 200 == 0 ? 65_536 : 0]);
                        }
                        member.roundTrip();
                    }
                }
            });
        }
        assertThat(drops("queryFlood")).isPositive();
    }

    @Test
    @Tag("long")
    void aFloodOfNoticesAndLookups() throws IOException {
        byte[] exitTag = Sha256.of(
                new ByteWriter().text("anet address v1").raw(nodeKey.toBytes()).toBytes());
        try (AnetClient listener = sh.client("target")) {
            listener.listen("", 3);
            servesDuring(() -> {
                for (int link = 0; link < SCALE; link++) {
                    try (RawPeer member = RawPeer.linked(sh, "target")) {
                        for (int count = 0; count < 1000; count++) {
                            member.control(
                                    PacketType.SYNC,
                                    new ByteWriter().u8(11).varint(1024).raw(noise(1024 * 40)));
                            for (int repeat = 0; repeat < 300; repeat++) {
                                member.control(
                                        PacketType.HANDSHAKE,
                                        new ByteWriter()
                                                .u8(8)
                                                .varint(1)
                                                .text("rules")
                                                .text("deny service=9"));
                                member.control(
                                        PacketType.QUERY_FLOW,
                                        new ByteWriter().u8(2).varint(1).u16(3).varint(1));
                                member.query(
                                        1,
                                        PacketType.LOOKUP,
                                        random.nextLong(),
                                        new ByteWriter()
                                                .raw(noise(16))
                                                .raw(exitTag)
                                                .toBytes());
                            }
                            member.roundTrip();
                        }
                    }
                }
            });
            long missed = 0;
            while (missed < 300_000L * SCALE) {
                missed += ((Event.Missed) listener.nextEvent(TestMesh.TIMEOUT).orElseThrow()).count();
            }
            assertThat(missed).isEqualTo(300_000L * SCALE);
        }
    }

    @Test
    void aMemberThatAsksAndNeverReads() throws IOException {
        servesDuring(() -> {
            try (RawPeer member = RawPeer.linked(sh, "target")) {
                assertThat(isCutOff(() -> {
                            for (int count = 0; count < 20_000_000; count++) {
                                member.control(
                                        PacketType.HANDSHAKE,
                                        new ByteWriter().u8(4).i64(count));
                            }
                        }))
                        .isTrue();
            }
        });
        assertThat(sh.read("target/anetd.log")).contains("it does not read");
    }

    @Test
    void chainsWithoutEnd() throws IOException {
        servesDuring(() -> {
            byte[] first = RawChain.handshake(nodeKey).write(new byte[0]);
            try (RawPeer member = RawPeer.linked(sh, "target")) {
                assertThat(isCutOff(() -> {
                            for (int circuit = 0; circuit < 20_000_000; circuit++) {
                                RawChain.create(member, circuit, first);
                            }
                        }))
                        .isTrue();
            }
        });
        assertThat(drops("circuitRefused")).isPositive();
    }

    @Test
    @Tag("long")
    void chainsThatEachTakeAllThatTheyMay() throws IOException {
        byte[] unfinishedExport = new ByteWriter()
                .raw("ANETEXPORT1\n".getBytes(US_ASCII))
                .u8(1)
                .i32(1 << 20)
                .raw(new byte[900_000])
                .toBytes();
        servesDuring(() -> {
            try (RawPeer member = RawPeer.linked(sh, "target")) {
                for (int circuit = 0; circuit < 200 * SCALE; circuit++) {
                    RawChain chain = RawChain.build(member, nodeKey, circuit);
                    for (int tag = 0; tag < 500; tag++) {
                        chain.send(new ByteWriter().u8(3).raw(noise(32)));
                    }
                    ByteWriter command = new ByteWriter().u8(10).u8(42).i32(1);
                    new StaticCommand.Import(new Target("", 1), 1, unfinishedExport, false).write(command);
                    chain.send(command);
                    member.roundTrip();
                }
            }
        });
        assertThat(drops("proxyOverflow")).isPositive();
    }

    @Test
    @Tag("long")
    void descriptorsOfNodesThatDoNotExist() throws IOException {
        servesDuring(() -> {
            try (RawPeer member = RawPeer.linked(sh, "target")) {
                for (int round = 0; round < 25 * SCALE; round++) {
                    member.offer(Stream.generate(this::descriptor).limit(100).toList());
                }
                member.roundTrip();
            }
        });
        assertThat(drops("surplusDescriptor")).isPositive();
    }

    private StaticRecord descriptor() {
        SigningKey key = SigningKey.generate(random);
        byte[] value = new ByteWriter()
                .flag(true)
                .varint(512)
                .raw(noise(512 * NodeId.BYTES))
                .varint(0)
                .toBytes();
        return StaticRecord.of(
                new RecordInfo(
                        Services.DESCRIPTORS,
                        new RecordName(key.verifyingKey(), "relay", ""),
                        1,
                        value.length,
                        HexFormat.of().formatHex(Sha256.of(value)),
                        Instant.now().plus(Duration.ofDays(2)),
                        false,
                        false,
                        Attributes.NONE),
                value,
                key);
    }
}

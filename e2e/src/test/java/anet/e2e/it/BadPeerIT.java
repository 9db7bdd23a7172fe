package anet.e2e.it;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Frame;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.config.ShortPath;
import anet.core.staticdata.backup.ExportFormat;
import anet.core.staticdata.backup.StoreEntry;
import anet.crypto.SigningKey;
import anet.ctl.testing.TestNode;
import anet.e2e.support.RawChain;
import anet.e2e.support.RawPeer;
import anet.e2e.support.Sandbox;
import anet.packet.ByteWriter;
import anet.packet.HostPort;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever a stranger, a member or a client sends costs that connection and one log line, and nothing else. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class BadPeerIT {
    private Sandbox sh;
    private List<Long> honestLink;

    /** The daemon b stands between two honest nodes. */
    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        sh = new Sandbox(temporary);
        TestNode a = sh.embedded.node("a");
        sh.node("b", "--no-discovery" + sh.joining("a"));
        sh.embedded.node("c", sh.home("b").invite());
        a.awaitLinks(1);
        sh.awaitLinks("b", 2);
        honestLink = a.incomingLinks();
    }

    @AfterAll
    void close() throws IOException {
        sh.close();
    }

    @Test
    void aProxyTakesNoRecordWhoseChunksOnlyAnotherClusterHas() throws IOException, GeneralSecurityException {
        TestNode node = sh.embedded.node("proxy");
        sh.ok("seq 10000 >hidden");
        node.ok("cluster add secret\n-g secret static put guess --file ./hidden\n-g secret static export -o ./export");
        byte[] whole = Files.readAllBytes(sh.folder.resolve("export"));
        List<StoreEntry> entries = new ArrayList<>();
        new ExportFormat().read(whole, true, entries);
        ByteWriter onlyTheRecord = new ByteWriter().raw(ExportFormat.START.getBytes(UTF_8));
        ExportFormat.write(entries.get(entries.size() - 1), onlyTheRecord);
        ExportFormat.writeEnd(1, onlyTheRecord);
        try (RawPeer member = RawPeer.linked(sh, "proxy")) {
            RawChain chain = RawChain.build(
                    member, SigningKey.parse(sh.read("proxy/node.key")).verifyingKey(), 1);
            assertThat(chain.call(new StaticCommand.Import(new Target("", 1), 1, onlyTheRecord.toBytes(), true)))
                    .asString()
                    .contains("lacks a part of its value");
            assertThat(chain.call(new StaticCommand.Import(new Target("", 1), 2, whole, true)))
                    .asString()
                    .contains("\"imported\":1");
            node.printsFile("static get guess", "hidden");
        }
    }

    private void assertLoggedOnceAndStillServing(String cause) {
        sh.eventually(() -> assertThat(sh.read("b/anetd.log")).containsOnlyOnce(cause));
        sh.eventually(() -> assertThat(sh.states("b")).containsExactly("open", "open"));
        assertThat(sh.home("a").incomingLinks()).isEqualTo(honestLink).hasSize(1);
    }

    @Test
    void aStrangerWithoutTls() throws IOException {
        HostPort address = HostPort.parse(sh.address("b"));
        try (Socket socket = new Socket(address.host(), address.port())) {
            socket.getOutputStream().write("GET / HTTP/1.0\r\n\r\n".getBytes(US_ASCII));
            assertLoggedOnceAndStillServing("does not speak TLS");
        }
    }

    @Test
    void aStrangerWithTlsLearnsNothing() {
        sh.need("openssl");
        String seen = sh.run("openssl s_client -quiet -connect " + sh.address("b") + " 2>&1 </dev/null")
                .out();
        assertThat(seen).containsPattern("CN ?= ?member").doesNotContain("ANET");
        assertLoggedOnceAndStillServing("it has no certificate");
    }

    @Test
    void aClientThatClaimsAHugeFrameOrSendsAnUnknownCommand() throws IOException {
        try (ShortPath path = ShortPath.to(sh.folder.resolve("b/anetd.sock"));
                SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(path.path()))) {
            socket.write(ByteBuffer.wrap(new ByteWriter().i32(5).u8(15).i32(7).toBytes()));
            DataInputStream in = new DataInputStream(Channels.newInputStream(socket));
            Frame reply = Frame.parse(in.readNBytes(in.readInt()));
            assertThat(reply.requestId()).isEqualTo(7);
            assertThat(((Reply.Failed) Reply.read(reply)).error()).hasMessageContaining("does not know command 15");
            socket.write(ByteBuffer.wrap(new ByteWriter().i32(Integer.MAX_VALUE).toBytes()));
            assertThat(in.read()).isEqualTo(-1);
        }
        assertLoggedOnceAndStillServing("dropped a client: a frame claims 2147483647 bytes");
    }

    @ParameterizedTest
    @CsvSource({
        "7fffffff, a packet claims 2147483647 bytes",
        "0000000f0001010000ffff00000000, claims a header of 1",
        "0000000f000f020000000100000000, before the handshake ended",
        "00000011000f010000ffff000000000100, a message ends 7 bytes early"
    })
    void aMemberThatSendsNonsense(String hex, String cause) throws IOException {
        try (RawPeer member = RawPeer.of(sh, "b").introduce(1, 1)) {
            member.write(new ByteWriter()
                    .u8(0)
                    .u16(hex.length() / 2)
                    .raw(HexFormat.of().parseHex(hex))
                    .toBytes());
            member.awaitLoss();
        }
        assertLoggedOnceAndStillServing(cause);
    }
}

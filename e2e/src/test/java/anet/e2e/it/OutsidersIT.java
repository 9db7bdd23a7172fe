package anet.e2e.it;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.crypto.ClusterSecret;
import anet.crypto.Sha256;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.e2e.support.Job;
import anet.e2e.support.RawPeer;
import anet.e2e.support.Sandbox;
import anet.packet.Address;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.NodeId;
import anet.packet.PacketType;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** What strangers, other users and other members' text can get at. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class OutsidersIT {
    private static final String EVIL =
            "\033[2J\u009b31m\u202e\"\\\n2026-01-01T00:00:00Z error forged: $(touch pwned)`touch pwned`\r\007";

    private Sandbox sh;
    private String api;

    /** In a home that anybody may enter, with no umask, and with all that can be logged. */
    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        sh = new Sandbox(temporary);
        Files.setPosixFilePermissions(temporary, PosixFilePermissions.fromString("rwxr-xr-x"));
        int port = sh.freePort();
        api = "curl -fsS -H @<(printf 'Authorization: Bearer %s' \"$(cat .anet/http.token)\") http://127.0.0.1:" + port;
        sh.ok(
                "umask 0; mkdir -m 755 .anet; anetd --listen 127.0.0.1:0 --detach --debug; anetctl key new author; anetctl static put key --value value --sign author; anetctl config add /ANet --save '<ClientConnection module=\"http\" args=\"--listen 127.0.0.1:"
                        + port + "\"/>'");
    }

    @AfterAll
    void close() throws IOException {
        sh.close();
    }

    @Test
    void aStrangerGetsACertificateThatNamesNothingAndNoByteMore() throws IOException {
        sh.need("openssl");
        try (RawPeer stranger = RawPeer.of(ClusterSecret.generate(new SecureRandom()), sh.address(".anet"))
                .introduce(1, 1)) {
            assertThat(stranger.awaitLoss()).isZero();
        }
        VerifyingKey node = SigningKey.parse(sh.read(".anet/node.key")).verifyingKey();
        VerifyingKey authority = ClusterSecret.parse(sh.read(".anet/clusters/main.secret"))
                .authority()
                .verifyingKey();
        String handshake = sh.run("openssl s_client -msg -connect " + sh.address(".anet")
                        + " </dev/null 2>&1 | grep -E '^(    | [0-9a-f]{2})' | tr -d ' \\n'")
                .out();
        HexFormat hex = HexFormat.of();
        assertThat(handshake)
                .contains(hex.formatHex("member".getBytes(US_ASCII)))
                .doesNotContain(
                        hex.formatHex(node.toBytes()),
                        node.nodeId().hex(),
                        hex.formatHex(authority.toBytes()),
                        hex.formatHex("main".getBytes(US_ASCII)));
    }

    @Test
    void anotherUserCanOpenNeitherTheSocketNorAnyFile() {
        sh.need("setpriv", "socat");
        String nobody = "setpriv --reuid=65534 --regid=65534 --clear-groups ";
        assumeTrue(sh.run(nobody + "ls .anet").out().contains("anetd.sock"), "only root can be another user");
        assertThat(sh.run(nobody + "find .anet -mindepth 1 \\( -readable -o -writable \\)")
                        .out())
                .isEmpty();
        assertThat(sh.run(nobody + "socat /dev/null UNIX-CONNECT:.anet/anetd.sock")
                        .err())
                .contains("Permission denied");
    }

    @Test
    void noSecretIsInALogAStatusOrAProcess() {
        sh.need("curl");
        String shown = sh.ok("""
                anetctl invite >invite 2>/dev/null
                anetd --home second --no-listen --join-file invite --detach --debug
                cp .anet/clusters/main.secret first.secret
                anetctl cluster rotate
                sed 's/.$/b/' invite | { anetctl peers add - --debug 2>&1 || true; }
                sed 's/.$/B/' .anet/keys/author.key | { anetctl key import other --debug 2>&1 || true; }
                anetctl status --json; anetctl config get; anetctl doctor 2>&1 || true
                API/v1/status; API/metrics
                for home in .anet second; do cat $home/anetd.log $home/anet.xml /proc/$(cat $home/anetd.pid)/{cmdline,environ}; done
                anetd --home second stop
                """.replace("API", api)).toLowerCase(Locale.ROOT);
        assertThat(sh.read("second/anetd.log")).doesNotContain("ANET-CLUSTER");
        assertThat(shown).contains("has a new secret", "--join-file=-", "anet_build_info");
        for (String file : List.of(
                "invite",
                "first.secret",
                ".anet/clusters/main.secret",
                ".anet/node.key",
                ".anet/keys/author.key",
                ".anet/http.token")) {
            String secret = sh.ok("tail -1 " + file).strip().toLowerCase(Locale.ROOT);
            assertThat(shown)
                    .as(file)
                    .doesNotContain(secret.substring(secret.length() / 2 - 8, secret.length() / 2 + 8));
        }
    }

    @Test
    void aMembersTextStaysText() throws IOException {
        sh.need("script", "python3", "dot", "promtool", "curl");
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                AnetClient client = sh.client(".anet")) {
            String address = "127.0.0.1:" + server.getLocalPort();
            client.configuration()
                    .add(
                            "//HandshakeProtocol",
                            "<Connection><PacketProtocol module='fragment'/><ConnectionProtocol module='tcp' peerID='"
                                    + address + "'/></Connection>",
                            false);
            Job queries = sh.listening(".anet", 7, "anetctl query listen -s 7 --count 1 --exec cat");
            Job records = sh.listening(
                    ".anet", 8, "anetctl static watch -s 8 --count 1 --exec 'printf %s \"$ANET_PRIMARY\"'");
            try (RawPeer member = RawPeer.accepting(ClusterSecret.parse(sh.read(".anet/clusters/main.secret")), server)
                    .introduce(1, 1)) {
                member.readPreamble();
                member.greet(List.of(new Address(EVIL, EVIL))).query(7, FormatTag.NULL, 1, EVIL.getBytes(UTF_8));
                RecordInfo info = new RecordInfo(
                        8,
                        RecordName.shared(EVIL, EVIL),
                        1,
                        0,
                        HexFormat.of().formatHex(Sha256.of(new byte[0])),
                        null,
                        false,
                        false,
                        new Attributes(List.of(new FormatTag(0x1b5b324a)), false, null));
                member.offer(List.of(StaticRecord.of(
                        new RecordInfo(8, info.name(), 1, 0, info.sha256(), null, false, false, Attributes.NONE),
                        new byte[0],
                        null)));
                assertThat(List.of(queries.finish().ok(), records.finish().ok()))
                        .containsOnly(EVIL);
                member.offer(List.of(StaticRecord.of(info.withVersion(2), new byte[0], null)));
                member.control(
                        PacketType.HANDSHAKE,
                        new ByteWriter()
                                .u8(7)
                                .varint(1)
                                .raw(new byte[NodeId.BYTES])
                                .varint(1)
                                .text(EVIL)
                                .text(EVIL));
                sh.eventually(() -> assertThat(sh.home(".anet").ok("static list -s 8 --json"))
                        .contains("\"version\":\"2\""));
                member.control(
                        PacketType.HANDSHAKE, new ByteWriter().u8(3).flag(true).text(EVIL));
                member.awaitLoss();
            }
        }
        String terminal = sh.run(
                        "NO_COLOR=1 script -qec 'for command in status peers doctor \"static list -s 8\" \"static mirror -s 8 absent folder\"; do anetctl $command; done' /dev/null </dev/null")
                .out();
        String json = sh.ok(
                "{ anetctl status --json; anetctl peers --json; anetctl static list -s 8 --json; anetctl config get --json; "
                        + api
                        + "/v1/status; } | tee json; python3 -c 'import json, sys; [json.loads(line) for line in sys.stdin if line.strip()]' <json");
        String others = sh.ok("anetctl peers --dot | tee dot; dot -Tsvg dot >/dev/null; " + api
                + "/metrics | tee metrics; promtool check metrics <metrics");
        for (String text : List.of(terminal.replace("\r\n", "\n"), json, sh.read(".anet/anetd.log"))) {
            assertThat(text).contains("touch pwned");
            assertThat(text + others)
                    .doesNotContainPattern("[\\x00-\\x08\\x0b-\\x1f\\x7f-\\x9f\\u202e]")
                    .doesNotContain("\n2026-01-01T");
        }
        assertThat(sh.folder.resolve("pwned")).doesNotExist();
    }
}

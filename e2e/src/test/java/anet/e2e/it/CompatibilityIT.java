package anet.e2e.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.base.Json;
import anet.base.SavedText;
import anet.command.Event;
import anet.config.ShortPath;
import anet.crypto.ClusterSecret;
import anet.crypto.Invite;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestMesh;
import anet.ctl.testing.TestNode;
import anet.e2e.support.Installation;
import anet.e2e.support.RawPeer;
import anet.e2e.support.Sandbox;
import anet.link.MemberCertificate;
import anet.pack.AnetPack;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import anet.sdk.AnetClient;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** What the first formats wrote and said, which every later version must take. The fixtures are never made again. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class CompatibilityIT {
    private static final Path FIXTURES = Installation.CHECKOUT.resolve("e2e/src/test/resources/format-1");
    private static final Path OLD_JARS = FIXTURES.resolveSibling("java-api-1");
    private static final String AUTHOR = "anetpub1kv0kyypmkm2qs269kq3mee9lkq8he3ak4zk4he0anjxhwjjl43jqkns7mq";

    private Sandbox sh;
    private String listedAtStart;

    @FunctionalInterface
    private interface Ear {
        byte[] next() throws IOException;
    }

    @FunctionalInterface
    private interface Mouth {
        void say(byte[] bytes) throws IOException;
    }

    @BeforeAll
    void startTheOldHome(@TempDir Path temporary) throws IOException {
        sh = new Sandbox(temporary);
        listedAtStart = sh.ok("tar xf '" + FIXTURES
                        + "/stored.tar.gz' --no-same-owner; mv home .anet; anetd --listen 127.0.0.1:" + sh.freePort()
                        + " --detach")
                + sh.home(".anet").ok("static list --json");
    }

    @AfterAll
    void close() throws IOException {
        sh.close();
    }

    @Test
    void aHomeThatWasKilledOpensWhole() throws IOException {
        List<String> listed = listedAtStart.lines().toList();
        List<String> stored = Files.readAllLines(FIXTURES.resolve("list.json"));
        assertThat(listed).hasSameSizeAs(stored);
        for (int index = 0; index < stored.size(); index++) {
            Json now = Json.parse(listed.get(index));
            Json then = Json.parse(stored.get(index));
            assertThat(then.names())
                    .allSatisfy(name -> assertThat(now.text(name)).isEqualTo(then.text(name)));
        }
        assertThat(sh.home(".anet").ok("static get large")).isEqualTo(sh.ok("seq 40000"));
        assertThat(sh.home(".anet").ok("""
                static get packed -i ./age.key
                static get hidden
                -s 9 static get clé second
                key show author
                static verify
                """)).isEqualTo("secretlocaltwo" + AUTHOR + "\n");
        sh.home(".anet").run("query send -s 13 text").fails(6, "service=13");
        Json status = sh.status(".anet");
        assertThat(status.text("node")).isEqualTo("ed4e3ee9c5d4f2552ac67df9abba7262");
        assertThat(status.list("clusters", Json.class)
                        .get(0)
                        .object("handshake")
                        .requiredNumber("knownPeers"))
                .isGreaterThanOrEqualTo(2);
        assertThat(Invite.parse(sh.read("invite")).secret())
                .isEqualTo(ClusterSecret.parse(sh.read(".anet/clusters/main.secret")));
        assertThat(sh.ok("ls .anet/data")).doesNotContain("damaged");
    }

    /** The home was killed in a put. It has two clusters that share chunks, a local change, and holes in a pack. */
    @Test
    void aStoreOfFormat2OpensWhole() {
        sh.ok("tar xf '" + FIXTURES.resolveSibling("format-2")
                + "/home.tar.gz' --no-same-owner; anetd --home format-2 --detach");
        TestNode node = sh.home("format-2");
        assertThat(node.ok("static list\n-g other static list"))
                .isEqualTo("half\t\t588895\nhidden\t\t108894\nsmall\t\t5\ntwin\t\t588895\n");
        assertThat(
                        node.ok(
                                "static get half\n-g other static get twin\nstatic get hidden\nstatic get small\nstatic verify"))
                .isEqualTo(sh.ok("seq 100000; seq 100000; seq 20000; printf small"));
        sh.eventually(() -> assertThat(Long.parseLong(
                        sh.ok("cat format-2/data/static.db-packs/* | wc -c").strip()))
                .isLessThan(750_000));
    }

    @Test
    void withoutRoomToMigrateTheOldHomeIsRefusedAndNotChanged() {
        sh.need("sqlite3");
        assumeTrue(
                sh.run("mkdir small; mount -t tmpfs -o size=1500K tmpfs small").code() == 0,
                "a small file system cannot be mounted");
        try {
            sh.ok("tar xf '" + FIXTURES
                    + "/stored.tar.gz' --no-same-owner -C small home; cp -a small/home/data before");
            sh.run("anetd --home small/home --no-listen --detach").fails(1, "of free space", "the store is unchanged");
            sh.ok(
                    "cp -a small/home/data after; for copy in before after; do sqlite3 $copy/static.db 'pragma user_version' .dump >$copy.sql; done; cmp before.sql after.sql");
        } finally {
            sh.ok("umount -l small");
        }
    }

    @Test
    void anExportAndPackedFilesAreRead() {
        sh.embedded.node("fresh");
        assertThat(sh.ok("""
                anetctl --home fresh static import export --json
                anetctl --home fresh static mirror site mirrored
                anet-pack decode -i age.key site.txt -C unpacked
                diff -r mirrored unpacked
                stat -c '%Y %s' {mirrored,unpacked}/index.html
                test -x mirrored/sub/run -a -x unpacked/sub/run
                """)
                        + sh.ok("ls packed")
                                .lines()
                                .map(file -> sh.embedded
                                        .run(AnetPack.model(), "decode --home ./.anet ./packed/" + file)
                                        .ok())
                                .collect(Collectors.joining()))
                .isEqualTo("{\"imported\":13,\"known\":0}\n" + "1580702706 6\n".repeat(2) + "Grüße\n".repeat(10));
    }

    private static void replay(String fixture, Mouth mouth, Ear ear) throws IOException {
        List<String> heard = new ArrayList<>();
        for (String line : SavedText.read(FIXTURES.resolve(fixture)).entries()) {
            if (line.startsWith(">")) {
                mouth.say(HexFormat.of().parseHex(line.substring(2)));
                continue;
            }
            Pattern expected = Pattern.compile(line.substring(2));
            try {
                while (!heard.removeIf(hex -> expected.matcher(hex).lookingAt())) {
                    heard.add(HexFormat.of().formatHex(ear.next()));
                    assertThat(heard).as("waiting for %s", line).hasSizeLessThan(20);
                }
            } catch (IOException e) {
                throw new AssertionError("waiting for " + line + " after " + heard, e);
            }
        }
    }

    @Test
    void anOldMemberIsUnderstoodAndUnderstands() throws IOException, GeneralSecurityException {
        List<byte[]> parts = SavedText.read(FIXTURES.resolve("member.txt")).entries().stream()
                .map(HexFormat.of()::parseHex)
                .toList();
        MemberCertificate certificate = new MemberCertificate(
                KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(parts.get(0))),
                List.of((X509Certificate) CertificateFactory.getInstance("X.509")
                        .generateCertificate(new ByteArrayInputStream(parts.get(1)))));
        try (AnetClient client = sh.client(".anet");
                RawPeer member = new RawPeer(certificate, sh.address(".anet"))) {
            client.listen("", 7);
            member.readPreamble();
            replay("wire.txt", member::write, () -> member.next().bytes());
            assertThat(((Event.Query) client.nextEvent(TestMesh.TIMEOUT).orElseThrow()).data())
                    .asString(UTF_8)
                    .isEqualTo("an old query");
            assertThat(sh.home(".anet").ok("-s 2 static get chunked --wait 1m")).isEqualTo("w".repeat(16_385));
            assertThat(sh.home(".anet").ok("-s 2 static list")).contains("offered\t\t13\tanetpub1");
        }
    }

    @Test
    void anOldClientIsUnderstoodAndUnderstands() throws IOException {
        try (ShortPath path = ShortPath.to(sh.folder.resolve(".anet/anetd.sock"));
                SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(path.path()))) {
            DataInputStream in = new DataInputStream(Channels.newInputStream(socket));
            org.junit.jupiter.api.Assertions.assertTimeoutPreemptively(
                    TestMesh.TIMEOUT,
                    () -> replay(
                            "client.txt",
                            bytes -> socket.write(ByteBuffer.wrap(bytes)),
                            () -> in.readNBytes(in.readInt())));
        }
    }

    @Test
    void unequalVersionsSettleOnTheCommonOneOrSayWhyNot() throws IOException {
        try (RawPeer newer = RawPeer.of(sh, ".anet").introduce(1, 200)) {
            newer.readPreamble();
            newer.greet(List.of())
                    .control(PacketType.HANDSHAKE, new ByteWriter().u8(200).text("a kind from a later version"));
            newer.roundTrip();
            assertThat(sh.states(".anet")).contains("open");
        }
        try (RawPeer tooNew = RawPeer.of(sh, ".anet").introduce(200, 201)) {
            assertThat(tooNew.awaitLoss())
                    .as("the node's own preamble, from which the other end can tell too")
                    .isPositive();
        }
        sh.eventually(
                () -> assertThat(sh.read(".anet/anetd.log"))
                        .containsPattern(
                                "127.0.0.1:\\d+: it speaks protocol versions 200 to 201, and this node 1 to \\d+: upgrade the older one"));
    }

    /** The jars were compiled against the first release: its example plug-in, and the programs in its docs/sdk.md. */
    @Test
    void anOldPlugInAndOldSdkProgramsRunUnchanged() {
        sh.ok("mkdir -p plugged/modules; cp '" + OLD_JARS
                + "/example-plugin.jar' plugged/modules; anetd --home plugged --no-listen --detach");
        String java = "\"$ANET_PREFIX/lib/anet/java\" -XX:TieredStopAtLevel=1 -cp \"" + OLD_JARS
                + "/sdk-programs.jar:$ANET_PREFIX/lib/anet/*\" ";
        assertThat(sh.run("export ANET_HOME=plugged; for main in Tour Talk Embedded; do " + java + "$main; done")
                        .succeeds())
                .isEqualTo("hello\nNOT_FOUND\n1000 stored\nheard ping\nover the channel\nfrom the first\n");

        RunningCommand listener = sh.home("plugged").listening(7, "query listen -s 7 --count 1");
        assertThat(sh.home("plugged").ok("""
                config add //CoreModules '<CoreModule module="shout" args="--service 7"/>'
                config add //Cluster '<ClusterFilter module="ascii"/>'
                call shout '{"text": "hello"}'
                static put k --value hi -t flip
                static get k
                """)).isEqualTo("{\"shouts\":1}\nhi");
        assertThat(listener.finish().ok()).isEqualTo("HELLO\n");
        sh.home("plugged").run("query send café").fails(6, "it is not ASCII");
    }
}

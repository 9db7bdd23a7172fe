package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.base.Json;
import anet.command.Event;
import anet.ctl.testing.TestMesh;
import anet.e2e.support.InSandbox;
import anet.embed.EmbeddedNode;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.ChannelOptions;
import anet.sdk.ChannelService;
import anet.sdk.Service;
import anet.sdk.TwoWayChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One contract for every way in which two nodes can be linked. The nodes run in this JVM, on real sockets and stores. */
class LinkContractIT extends InSandbox {
    private static final String ZSTD =
            "<DataTransform module='base64' order='2'/><DataTransform module='zstd' args='--level 1' order='1'/>";

    private static String connection(String framing, String transport, String args, String address, String transforms) {
        return "<Connection>" + (framing.isEmpty() ? "" : "<PacketProtocol module='" + framing + "'/>")
                + "<ConnectionProtocol module='" + transport + "' args='" + args + "' peerID='" + address + "'/>"
                + transforms + "</Connection>";
    }

    private static List<Json> links(AnetClient client) throws IOException {
        return Json.parse(client.status()).list("connections", Json.class);
    }

    private void awaitLink(AnetClient client, boolean open) {
        sh.eventually(() -> assertThat(links(client).stream()
                        .anyMatch(link -> link.text("state").equals("open")))
                .as(client.status())
                .isEqualTo(open));
    }

    private EmbeddedNode second() throws IOException {
        sh.ok("mkdir -p b/clusters; cp a/clusters/main.secret b/clusters");
        return EmbeddedNode.start(sh.folder.resolve("b"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            fragment  | tcp   | 127.0.0.1:PORT | tcp   | localhost:PORT              | false
            ''        | tcp   | [::1]:PORT     | tcp   | [::1]:PORT                  | false
            fragment  | tcp   | 127.0.0.1:PORT | tcp   | 127.0.0.1:PORT              | true
            websocket | tcp   | 127.0.0.1:PORT | tcp   | 127.0.0.1:PORT              | false
            fragment  | unix  | link.sock      | unix  | ../a/link.sock              | false
            fragment  | local | nPORT          | local | nPORT                       | false
            fragment  | quic  | 127.0.0.1:PORT | quic  | 127.0.0.1:PORT              | false
            fragment  | tcp   | 127.0.0.1:PORT | exec  | socat - TCP:127.0.0.1:PORT  | false
            """)
    void carriesTheWholeProtocolAndComesBack(
            String framing, String listener, String listenOn, String dialler, String dial, boolean transformed)
            throws Exception {
        sh.need(dialler.equals("exec") ? "socat" : "sh");
        assumeTrue(
                !dial.contains("::")
                        || NetworkInterface.getByInetAddress(InetAddress.getByName(dial.substring(0, 5))) != null,
                "no IPv6");
        String port = Integer.toString(sh.freePort());
        String dialling = connection(framing, dialler, "", dial.replace("PORT", port), "");
        try (EmbeddedNode nodeA = EmbeddedNode.start(sh.folder.resolve("a"));
                EmbeddedNode nodeB = second();
                AnetClient a = nodeA.connect();
                AnetClient b = nodeB.connect()) {
            b.configuration().set("//HandshakeProtocol/@args", "--no-discovery", false);
            a.configuration()
                    .add(
                            "//HandshakeProtocol",
                            connection(
                                    framing,
                                    listener,
                                    "--listen",
                                    listenOn.replace("PORT", port),
                                    transformed ? ZSTD : ""),
                            false);
            b.configuration().add("//HandshakeProtocol", dialling, false);
            awaitLink(a, true);
            awaitLink(b, true);
            assertThat(links(b).get(0).list("protocols", String.class)).startsWith(dialler);
            assertThat(links(b).get(0).list("transforms", String.class))
                    .isEqualTo(transformed ? List.of("ZSTD", "BS64") : List.of());
            exchange(a, b);

            b.configuration().remove("//Connection", false);
            awaitLink(a, false);
            a.register("", 1).put(RecordName.shared("meanwhile", ""), new byte[] {7});
            b.configuration().add("//HandshakeProtocol", dialling, false);
            sh.eventually(() -> assertThat(sh.home("b").ok("static get meanwhile --wait 1m"))
                    .isEqualTo("\7"));
        }
    }

    private static void exchange(AnetClient a, AnetClient b) throws Exception {
        byte[] value = new byte[5 << 20];
        new Random(1).nextBytes(value);
        Service here = a.register("", 1);
        Service there = b.listen("", 1);
        RecordName name = RecordName.shared("large", "");
        there.put(name, value);
        here.sendAsync(
                IntStream.range(0, 2000)
                        .mapToObj(index -> Arrays.copyOf(value, index))
                        .toList(),
                Service.EVERYWHERE);
        for (int index = 0; index < 2000; index++) {
            assertThat(((Event.Query) b.nextEvent(TestMesh.TIMEOUT).orElseThrow()).data())
                    .isEqualTo(Arrays.copyOf(value, index));
        }
        there.awaitReplicas(name, 1, TestMesh.TIMEOUT);
        assertThat(here.get(name)).isEqualTo(value);

        ChannelOptions direct = new ChannelOptions("", 0, TestMesh.TIMEOUT);
        try (ChannelService.Listener listener = there.channels().listen(direct, List.of(), true);
                TwoWayChannel out = here.channels().open(listener.address(), direct);
                TwoWayChannel in = listener.accept()) {
            out.output().write(value, 0, 1 << 20);
            out.output().close();
            assertThat(in.input().readAllBytes()).isEqualTo(Arrays.copyOf(value, 1 << 20));
        }
    }

    @Test
    void endsThatWantOtherTransformsSayWhy() throws IOException {
        try (EmbeddedNode nodeA = EmbeddedNode.start(sh.folder.resolve("a"));
                EmbeddedNode nodeB = second();
                AnetClient a = nodeA.connect();
                AnetClient b = nodeB.connect()) {
            a.configuration().add("//HandshakeProtocol", connection("", "unix", "--listen", "s", ZSTD), false);
            b.configuration()
                    .add(
                            "//HandshakeProtocol",
                            connection("", "unix", "", "../a/s", "<DataTransform module='gzip'/>"),
                            false);
            sh.eventually(() -> assertThat(links(b).get(0).text("reason"))
                    .isEqualTo("this end wants the transforms [GZIP], and the other [ZSTD, BS64]"));
            assertThatThrownBy(() -> b.configuration().set("//DataTransform/@module", "age", false))
                    .hasMessageContaining("cannot run on a link");
            assertThatThrownBy(() -> b.configuration().set("//DataTransform/@args", "--level=99", false))
                    .hasMessageContaining("level is '99'");
            assertThat(b.addPeer("", "unix://nothing"))
                    .singleElement()
                    .asString()
                    .contains("there is no such socket");
            b.configuration()
                    .add(
                            "//HandshakeProtocol",
                            connection("", "exec", "", "echo no route >/dev/stderr; exit 3", ""),
                            false);
            sh.eventually(() -> assertThat(links(b))
                    .anyMatch(link -> link.text("reason").equals("the command exited 3: no route")));
        }
    }
}

package anet.ctl.channel;

import static anet.ctl.testing.TestMesh.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import anet.packet.HostPort;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class SocksTest extends InMesh {
    @Test
    void aClientThatInsistsOnAPasswordIsTurnedAway() throws IOException {
        RunningCommand socks = mesh.node("a").background("twdt socks 0");
        eventually(() -> assertThat(socks.err()).endsWith("\n"));
        HostPort address = HostPort.parse(socks.err().strip());
        try (Socket client = new Socket(address.host(), address.port())) {
            client.getOutputStream().write(new byte[] {5, 1, 2});
            assertThat(client.getInputStream().readAllBytes()).containsExactly(5, 0xFF);
        }
        eventually(() -> assertThat(socks.err()).contains("insists on authentication"));
    }

    @Test
    void aListenerHasNamesThatFitALabelOfDnsAndASmallMeshIsToldOnce() throws IOException {
        TestNode a = mesh.node("a");
        String key = a.ok("key new Web1").strip();
        a.channelListener("twdt listen --key Web1 --allow-anyone --exec 'echo hello'");
        RunningCommand socks = a.background("twdt socks 0");
        eventually(() -> assertThat(socks.err()).endsWith("\n"));
        HostPort address = HostPort.parse(socks.err().strip());
        Proxy proxy = new Proxy(Proxy.Type.SOCKS, new InetSocketAddress(address.host(), address.port()));
        for (String name : List.of(
                "web1",
                key,
                key.substring(8),
                key.substring(0, 33) + "." + key.substring(33).toUpperCase(Locale.ROOT))) {
            try (Socket client = new Socket(proxy)) {
                client.connect(InetSocketAddress.createUnresolved(name + ".anet", 80));
                assertThat(client.getInputStream().readAllBytes()).asString().isEqualTo("hello\n");
            }
        }
        assertThat(socks.err()).contains("the mesh is too small");
        assertThat(a.ok("twdt open Web1 --recv-only")).isEqualTo("hello\n");
    }
}

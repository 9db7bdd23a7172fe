package anet.ctl.channel;

import static anet.ctl.testing.TestMesh.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.RunningCommand;
import anet.packet.HostPort;
import java.io.IOException;
import java.net.Socket;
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
}

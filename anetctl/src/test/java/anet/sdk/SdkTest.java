package anet.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Event;
import anet.ctl.testing.InMesh;
import anet.ctl.testing.TestMesh;
import anet.ctl.testing.TestNode;
import anet.embed.EmbeddedNode;
import anet.packet.HostPort;
import anet.record.RecordFilter;
import anet.record.RecordName;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The parts of the SDK and of the embedded node that no anetctl command uses. */
class SdkTest extends InMesh {
    @Test
    void openTcpLeavesThroughAnExitThatListsThePort() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            TestNode exit = mesh.node("exit");
            exit.ok("config set '//CoreModule[@module=\"twdt\"]/@args' '--exit lab=127.0.0.1:1," + server.getLocalPort()
                    + "'");
            try (AnetClient client = mesh.node("a", exit.invite()).client()) {
                ChannelService channels = client.register("", 1).channels();
                ChannelOptions direct = new ChannelOptions("", 0, TestMesh.TIMEOUT);
                try (TwoWayChannel channel =
                                channels.openTcp(new HostPort("127.0.0.1", server.getLocalPort()), "lab", direct);
                        Socket target = server.accept()) {
                    channel.output().write(7);
                    channel.output().close();
                    assertThat(target.getInputStream().readAllBytes()).containsExactly(7);
                    target.getOutputStream().write(8);
                    target.shutdownOutput();
                    assertThat(channel.input().readAllBytes()).containsExactly(8);
                }
                assertThatThrownBy(() -> channels.openTcp(new HostPort("127.0.0.1", 2), "lab", direct))
                        .hasMessageContaining("does not allow 127.0.0.1:2");
            }
        }
    }

    @Test
    void stopWatchingEndsThatWatchAndNoOther() throws IOException {
        RecordFilter first = new RecordFilter(null, "first", null, "");
        try (AnetClient client = mesh.node("a").client()) {
            client.watch("", 1, first);
            Service service = client.watch("", 1, new RecordFilter(null, "second", null, ""));
            service.put(RecordName.shared("first", ""), new byte[] {1});
            assertThat(nextChange(client)).isEqualTo("first");

            service.stopWatching(first);
            service.put(RecordName.shared("first", ""), new byte[] {2});
            service.put(RecordName.shared("second", ""), new byte[] {2});
            assertThat(nextChange(client)).isEqualTo("second");
        }
    }

    private static String nextChange(AnetClient client) throws IOException {
        return ((Event.Changed) client.nextEvent(TestMesh.TIMEOUT).orElseThrow())
                .record()
                .name()
                .primary();
    }

    @Test
    void aSecondNodeInTheSameHomeIsRefusedAndTheFirstKeepsItsLock() throws IOException {
        Path home = mesh.folder.resolve("home");
        String isLocked = "grep -c \":$(stat -c %i home/anetd.pid) \" /proc/locks || true";
        try (EmbeddedNode first = EmbeddedNode.start(home)) {
            assertThatThrownBy(() -> EmbeddedNode.start(home))
                    .isInstanceOfSatisfying(
                            AnetException.class,
                            error -> assertThat(error.failure()).isEqualTo(Failure.REFUSED));
            assertThat(mesh.shell(isLocked)).isEqualTo("1\n");
            first.connect().close();
        }
        assertThat(mesh.shell(isLocked)).isEqualTo("0\n");
        EmbeddedNode.start(home).close();
    }
}

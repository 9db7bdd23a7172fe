package anet.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import anet.packet.Address;
import java.net.InetAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nothing is dialled here. Each name stands beside what it would resolve to. */
class DiscoveredAddressTest {
    @ParameterizedTest
    @CsvSource({
        "0.0.0.0:1, 0.0.0.0, false",
        "LOCALHOST:1, 127.0.0.1, false",
        "[::ffff:127.0.0.1]:1, ::ffff:127.0.0.1, false",
        "127.1:1, 127.0.0.1, false",
        "2130706433:1, 127.0.0.1, false",
        "[::]:1, ::, false",
        "[::1]:1, ::1, false",
        "trap.example:1, 127.0.1.1, false",
        "trap.example:1, 169.254.0.1, false",
        "127.example:1, 192.0.2.7, true",
        "10.0.0.7:1, 10.0.0.7, true",
        "[fd00::7]:1, fd00::7, true"
    })
    void aRemotePeerCannotNameThisMachine(String address, String resolved, boolean dialled) {
        TcpProtocol tcp = new TcpProtocol();
        tcp.forDiscovered();
        Throwable refusal = catchThrowable(() -> tcp.checkResolved(address, InetAddress.getByName(resolved)));
        assertThat(!Address.parse(address).isLoopback() && refusal == null).isEqualTo(dialled);
    }
}

package anet.e2e.bench;

import anet.ctl.testing.TestMesh;
import anet.e2e.support.Sandbox;
import io.nats.client.Connection;
import io.nats.client.Nats;
import io.nats.client.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Three nats-servers on loopback with JetStream, and a client of each. Without TLS, and with room for slow readers, they are at their best. */
final class NatsCluster implements AutoCloseable {
    final List<Connection> clients = new ArrayList<>();
    private final List<Integer> ports;

    NatsCluster(Sandbox sh) throws IOException {
        sh.need("/usr/sbin/nats-server");
        ports = Stream.generate(sh::freePort).distinct().limit(6).toList();
        String routes = ports.subList(3, 6).stream()
                .map(port -> "nats://127.0.0.1:" + port)
                .collect(Collectors.joining(", "));
        for (int index = 0; index < 3; index++) {
            Files.writeString(sh.folder.resolve("nats" + index + ".conf"), """
                    server_name: nats%d
                    listen: 127.0.0.1:%d
                    max_pending: 1GB
                    write_deadline: "60s"
                    jetstream { store_dir: nats%d }
                    cluster { name: bench, listen: 127.0.0.1:%d, routes: [%s] }
                    """.formatted(
                            index, ports.get(index), index, ports.get(3 + index), routes));
            sh.start("exec /usr/sbin/nats-server -c nats" + index + ".conf");
        }
        IntStream.range(0, 3).forEach(this::connect);
        retry(() -> clients.get(0).jetStreamManagement().getAccountStatistics());
    }

    /** Adds a client of that server. */
    Connection connect(int server) {
        Options options = Options.builder()
                .server("nats://127.0.0.1:" + ports.get(server))
                .maxMessagesInOutgoingQueue(100_000)
                .errorListener(new io.nats.client.ErrorListener() {})
                .build();
        retry(() -> clients.add(Nats.connect(options)));
        return clients.get(clients.size() - 1);
    }

    static void retry(org.awaitility.core.ThrowingRunnable attempt) {
        org.awaitility.Awaitility.await()
                .atMost(TestMesh.TIMEOUT)
                .ignoreExceptions()
                .untilAsserted(attempt);
    }

    @Override
    public void close() {
        clients.forEach(client -> retry(client::close));
    }
}

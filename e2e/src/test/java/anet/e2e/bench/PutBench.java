package anet.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.command.Frame;
import anet.command.WriteOptions;
import anet.ctl.testing.TestMesh;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.Service;
import io.nats.client.Connection;
import io.nats.client.JetStream;
import io.nats.client.api.KeyValueConfiguration;
import io.nats.client.api.StorageType;
import io.nats.client.api.StreamInfo;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** Each run adds new keys to the same store, and ends when all three nodes hold them. */
class PutBench extends InSandbox {
    private static final int BYTES = 256;

    private int ours;
    private int theirs;

    private static byte[] value(int number) {
        byte[] value = new byte[BYTES];
        new SplittableRandom(number).nextBytes(value);
        return value;
    }

    private static void until(Callable<Boolean> condition) throws Exception {
        for (long start = System.nanoTime(); !condition.call(); LockSupport.parkNanos(5_000_000)) {
            assertThat(System.nanoTime() - start).isLessThan(TestMesh.TIMEOUT.toNanos());
        }
    }

    private double putOurs(int count, List<AnetClient> clients) throws Exception {
        Service service = clients.get(0).register("", 1);
        return count
                / Figures.seconds(() -> {
                    Queue<Future<RecordInfo>> unanswered = new ArrayDeque<>();
                    for (int end = ours + count; ours < end; ours++) {
                        unanswered.add(
                                service.putAsync(RecordName.shared("key" + ours, ""), value(ours), WriteOptions.PLAIN));
                        Futures.awaitFinished(unanswered);
                    }
                    Futures.awaitAll(unanswered);
                    for (AnetClient client : clients) {
                        until(() -> Json.parse(client.status())
                                        .object("modules")
                                        .object("static")
                                        .requiredNumber("records")
                                == ours);
                    }
                });
    }

    /** The key-value client has no pipelined put, so this publishes to the bucket's stream as that does. */
    private double putTheirs(int count, Connection connection) throws Exception {
        JetStream stream = connection.jetStream();
        return count
                / Figures.seconds(() -> {
                    Queue<Future<?>> unanswered = new ArrayDeque<>();
                    for (int end = theirs + count; theirs < end; theirs++) {
                        unanswered.add(stream.publishAsync("$KV.bench.key" + theirs, value(theirs)));
                        if (unanswered.size() == Frame.MAX_UNANSWERED) {
                            unanswered.remove().get();
                        }
                    }
                    Futures.awaitAll(unanswered);
                    until(() -> {
                        StreamInfo info = connection.jetStreamManagement().getStreamInfo("KV_bench");
                        return info.getStreamState().getMsgCount() == theirs
                                && info.getClusterInfo().getReplicas().stream()
                                                .filter(replica -> replica.getLag() == 0)
                                                .count()
                                        == 2;
                    });
                });
    }

    @Test
    void rate() throws Exception {
        sh.mesh("a", "b", "c");
        try (NatsCluster nats = new NatsCluster(sh);
                AnetClient a = sh.client("a");
                AnetClient b = sh.client("b");
                AnetClient c = sh.client("c")) {
            Connection connection = nats.clients.get(0);
            NatsCluster.retry(() -> connection
                    .keyValueManagement()
                    .create(KeyValueConfiguration.builder()
                            .name("bench")
                            .replicas(3)
                            .storageType(StorageType.File)
                            .build()));
            for (int count : List.of(100_000, 10_000)) {
                List<Figures> rates = Figures.inTurn(
                        2, Figures.RUNS, () -> putOurs(count, List.of(a, b, c)), () -> putTheirs(count, connection));
                Figures.compare(
                        count + " puts until three nodes hold them, a second", rates.get(0), "NATS", rates.get(1));
            }
            for (int number = 0; number < ours; number += 997) {
                assertThat(List.of(b, c).get(number % 2).register("", 1).get(RecordName.shared("key" + number, "")))
                        .isEqualTo(value(number));
                assertThat(nats.clients
                                .get(2)
                                .keyValue("bench")
                                .get("key" + number)
                                .getValue())
                        .isEqualTo(value(number));
            }
        }
    }
}

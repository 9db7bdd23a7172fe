package anet.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Event;
import anet.command.WriteOptions;
import anet.ctl.testing.TestMesh;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Throttle;
import anet.packet.HostPort;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.Service;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.Future;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** 200 MiB of random bytes are put on one node until a second holds them: as values of 20 to 200 KiB, and as one value. */
class ValuesBench extends InSandbox {
    private static final int TOTAL_BYTES = 200 << 20;

    private final SplittableRandom random = new SplittableRandom(1);

    @ParameterizedTest
    @ValueSource(ints = {0, 50})
    void manyAgainstOne(int delayMillis) throws Exception {
        sh.node("a", "--no-discovery");
        try (Throttle link = new Throttle(HostPort.parse(sh.address("a")), Long.MAX_VALUE)) {
            link.delay = Duration.ofMillis(delayMillis);
            sh.ok("anetd --home b --no-listen --no-discovery --detach --join " + link.invite(sh, "a"));
            sh.awaitLinks("b", 1);
            List<Figures> seconds = Figures.inTurn(
                    2, Figures.RUNS, () -> move(20 << 10, 200 << 10), () -> move(TOTAL_BYTES, TOTAL_BYTES));
            Figures.compare(
                    "200 MiB as many values, " + delayMillis + " ms each way, seconds",
                    seconds.get(0),
                    "as one",
                    seconds.get(1));
        }
    }

    private double move(int minBytes, int maxBytes) throws Exception {
        List<byte[]> values = new ArrayList<>();
        for (int total = 0; total < TOTAL_BYTES; ) {
            byte[] value = new byte[random.nextInt(minBytes, maxBytes + 1)];
            random.nextBytes(value);
            values.add(value);
            total += value.length;
        }
        try (AnetClient sender = sh.client("a");
                AnetClient receiver = sh.client("b")) {
            Service service = sender.register("", 1);
            receiver.watch("", 1, RecordFilter.ALL);
            return Figures.seconds(() -> {
                Queue<Future<?>> puts = new ArrayDeque<>();
                for (byte[] value : values) {
                    puts.add(service.putAsync(
                            RecordName.shared("value " + random.nextLong(), ""), value, WriteOptions.PLAIN));
                }
                Futures.awaitAll(puts);
                for (int count = 0; count < values.size(); count++) {
                    assertThat(receiver.nextEvent(TestMesh.TIMEOUT)).containsInstanceOf(Event.Changed.class);
                }
            });
        }
    }
}

package anet.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.command.WriteOptions;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.Service;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.Future;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class StaticBench extends InSandbox {
    private void fill(int from, int to) throws IOException {
        try (AnetClient client = sh.client("a")) {
            Service service = client.register("", 1);
            Queue<Future<RecordInfo>> unanswered = new ArrayDeque<>();
            for (int number = from; number < to; number++) {
                unanswered.add(service.putAsync(
                        RecordName.shared("key" + number, ""),
                        ByteBuffer.allocate(100).putInt(number).array(),
                        WriteOptions.PLAIN));
                Futures.awaitFinished(unanswered);
            }
            Futures.awaitAll(unanswered);
        }
        Awaitility.await()
                .atMost(Duration.ofMinutes(10))
                .until(() -> module("b").requiredNumber("records") == to
                        && module("b").requiredNumber("syncing") == 0);
    }

    private Json module(String home) {
        return sh.status(home).object("modules").object("static");
    }

    /** Microseconds per get of a random key, one at a time. The first round warms up. */
    private Figures lookups(int records) throws IOException {
        Figures micros = new Figures();
        Random random = new Random(1);
        try (AnetClient client = sh.client("a")) {
            Service service = client.register("", 1);
            for (int round = 0; round <= Figures.RUNS; round++) {
                long start = System.nanoTime();
                for (int lookup = 0; lookup < 30_000; lookup++) {
                    int number = random.nextInt(records);
                    assertThat(ByteBuffer.wrap(service.get(RecordName.shared("key" + number, "")))
                                    .getInt())
                            .isEqualTo(number);
                }
                if (round > 0) {
                    micros.add((System.nanoTime() - start) / 30e6);
                }
            }
        }
        return micros;
    }

    @Test
    void aMillionRecords() throws IOException {
        sh.line("a", "b");
        fill(0, 100_000);
        Figures few = lookups(100_000);
        fill(100_000, 1_000_000);
        Figures.compare("a lookup among 1,000,000 records, microseconds", lookups(1_000_000), "among 100,000", few);

        sh.ok(
                "anetd --home b stop; for i in $(seq 0 9); do anetctl --home a static put key$((i * 99991 + 7)) --value changed; done; anetd --home b --detach");
        sh.eventually(
                () -> sh.ok(
                        "for i in $(seq 0 9); do test \"$(anetctl --home b static get key$((i * 99991 + 7)))\" = changed; done"));
        sh.eventually(() -> assertThat(
                        module("a").requiredNumber("syncing") + module("b").requiredNumber("syncing"))
                .isZero());
        Json link = sh.status("b").list("connections", Json.class).get(0);
        Figures.report(
                "two stores of 1,000,000 that differ in 10 agree, bytes on the wire both ways",
                Long.toString(link.requiredNumber("bytesIn") + link.requiredNumber("bytesOut")));
    }
}

package anet.e2e.trial;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Event;
import anet.command.WriteOptions;
import anet.crypto.VerifyingKey;
import anet.ctl.testing.TestMesh;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.packet.HostPort;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.ChannelOptions;
import anet.sdk.Futures;
import anet.sdk.Service;
import anet.sdk.TwoWayChannel;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** Every kind of traffic for {@code -Dminutes} (15), on daemons with heaps of 128 MB. Nothing may keep growing. */
class SoakTrial extends InSandbox {
    private static final Duration LENGTH = Duration.ofMinutes(Integer.getInteger("minutes", 15));
    private static final int SAMPLES = 15;
    private static final int BURST = 5000;
    private static final List<String> HOMES = List.of("a", "b", "c");
    private static final String START =
            "ANET_JAVA_OPTS='-Xmx128m -XX:NativeMemoryTracking=summary' anetd --detach --listen 127.0.0.1:0 --home ";

    /** @param slack by how much the last third's highest value may be above that of the time before */
    private record Gauge(String name, String command, long slack) {}

    private static final List<Gauge> GAUGES = List.of(
            new Gauge(
                    "heap after a collection, KiB",
                    "$jcmd $pid GC.run >/dev/null; $jcmd $pid GC.heap_info | grep -oP '(generation).*used \\K\\d+' | paste -sd+",
                    4096),
            new Gauge(
                    "direct memory, KiB",
                    "$jcmd $pid VM.native_memory | grep -oP ' Other \\(.*committed=\\K\\d+'",
                    4096),
            new Gauge("threads", "ls /proc/$pid/task | wc -l", 4),
            new Gauge("descriptors", "ls /proc/$pid/fd | wc -l", 4),
            new Gauge("data on disk, KiB", "du -sk $home/data | cut -f1", 32_768));

    private final SplittableRandom random = new SplittableRandom(1);
    private final Map<String, List<Long>> readings = new LinkedHashMap<>();

    @Test
    void nothingGrows() throws IOException {
        for (String home : List.of("a", "b", "c", "restless")) {
            sh.ok(START + home + (home.equals("a") ? "" : sh.joining("a")));
        }
        sh.awaitLinks("c", 3);
        VerifyingKey echo =
                VerifyingKey.parse(sh.ok("anetctl --home c key new echo").strip());
        sh.channelListener("c", "anetctl --home c twdt listen --key echo --hops 1 --allow-anyone --exec cat");
        long start = System.nanoTime();
        long rounds = 0;
        for (int sample = 1; sample <= SAMPLES; sample++) {
            while (System.nanoTime() - start < LENGTH.toNanos() / SAMPLES * sample) {
                round(echo);
                // About a round a second, so that the load is the same on a faster machine.
                LockSupport.parkNanos(start + ++rounds * 1_000_000_000 - System.nanoTime());
            }
            sh.killDaemon("restless");
            sh.ok(START + "restless");
            HOMES.forEach(this::measure);
        }
        sh.awaitEqualStores("a", "b", "c", "restless");
        Figures.report("rounds", Long.toString(rounds));
        readings.forEach((name, values) -> Figures.report(name, values.toString()));
        for (String home : HOMES) {
            Figures.report(home + ": log, bytes", Long.toString(Files.size(sh.folder.resolve(home + "/anetd.log"))));
            assertThat(sh.folder.resolve(home + "/anetd.log.1")).doesNotExist();
            assertThat(sh.status(home).requiredNumber("moduleErrors")).isZero();
            for (Gauge gauge : GAUGES) {
                List<Long> values = readings.get(home + ": " + gauge.name);
                assertThat(Collections.max(values.subList(SAMPLES * 2 / 3, SAMPLES)))
                        .as("%s: %s", home, gauge.name)
                        .isLessThanOrEqualTo(Collections.max(values.subList(0, SAMPLES * 2 / 3)) + gauge.slack);
            }
        }
    }

    private void measure(String home) {
        for (Gauge gauge : GAUGES) {
            String sum = sh.ok("home=" + home
                    + "; pid=$(cat $home/anetd.pid); jcmd=$(dirname \"$(readlink -f \"$ANET_PREFIX/lib/anet/java\")\")/jcmd; sum=$("
                    + gauge.command + "); echo $((sum))");
            readings.computeIfAbsent(home + ": " + gauge.name, unused -> new ArrayList<>())
                    .add(Long.parseLong(sum.strip()));
        }
    }

    /** New clients each time: queries, small and large records, a channel, and a stranger. */
    private void round(VerifyingKey echo) throws IOException {
        try (AnetClient first = sh.client("a");
                AnetClient second = sh.client("b")) {
            Service sender = first.register("", 1);
            Service other = second.listen("", 1);
            sender.sendAsync(Collections.nCopies(BURST, noise(128)), Service.EVERYWHERE);
            for (int heard = 0; heard < BURST; ) {
                heard += second.nextEvent(TestMesh.TIMEOUT).orElseThrow() instanceof Event.Query ? 1 : 0;
            }
            Queue<Future<RecordInfo>> writes = new ArrayDeque<>();
            for (int count = 0; count < 100; count++) {
                writes.add(other.putAsync(
                        RecordName.shared("small", Integer.toString(random.nextInt(2000))),
                        noise(256),
                        count % 10 == 0
                                ? WriteOptions.PLAIN.expiringAfter(Duration.ofSeconds(5))
                                : WriteOptions.PLAIN));
            }
            RecordName large = RecordName.shared("large", Integer.toString(random.nextInt(8)));
            sender.put(large, noise(500_000));
            if (random.nextInt(4) == 0) {
                sender.delete(large);
            }
            Futures.awaitAll(writes);

            byte[] data = noise(500_000);
            try (TwoWayChannel channel = sender.channels().open(echo, new ChannelOptions("", 1, TestMesh.TIMEOUT))) {
                channel.output().write(data);
                channel.output().close();
                assertThat(channel.input().readAllBytes()).isEqualTo(data);
                channel.input().close();
                Futures.await(channel.completion());
            }
        }
        HostPort address = HostPort.parse(sh.address("b"));
        try (Socket stranger = new Socket(address.host(), address.port())) {
            stranger.getOutputStream().write(noise(100));
        }
    }

    private byte[] noise(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}

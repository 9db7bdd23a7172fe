package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Target;
import anet.command.WriteOptions;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestMesh;
import anet.ctl.testing.TestNode;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.Service;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Real daemons that are killed or frozen at their busiest. {@code -Drounds=N} kills N times. */
class CrashIT extends InSandbox {
    private static final int ROUNDS = Integer.getInteger("rounds", 3);
    private static final int SMALL_KEYS = 200;
    private static final int LARGE_KEYS = 4;

    /** One node's keys. Each write has a number, from which its value follows, and every seventh is a delete. */
    private final class Writer {
        final String home;
        final Random random;
        final Map<Integer, Long> acknowledged = new ConcurrentHashMap<>();
        final Map<Integer, Long> lastDelete = new HashMap<>();
        final AtomicLong acknowledgements = new AtomicLong();
        long number;
        volatile boolean stopping;

        Writer(String home) {
            this.home = home;
            this.random = new Random(home.hashCode());
        }

        RecordName name(int key) {
            return RecordName.shared(home, Integer.toString(key));
        }

        static byte[] value(int key, long number) {
            SplittableRandom source = new SplittableRandom(number);
            byte[] value = new byte[key < LARGE_KEYS ? source.nextInt(20_000, 2_000_000) : source.nextInt(8, 2000)];
            source.nextBytes(value);
            return ByteBuffer.wrap(value).putLong(number).array();
        }

        CompletableFuture<Void> start() {
            stopping = false;
            return CompletableFuture.runAsync(
                    () -> {
                        try (AnetClient client = sh.client(home)) {
                            Service service = client.register("", 1);
                            while (!stopping) {
                                Queue<Future<?>> burst = new ArrayDeque<>();
                                for (int count = 0; count < 30; count++) {
                                    burst.add(write(service, random.nextInt(count == 0 ? LARGE_KEYS : SMALL_KEYS)));
                                }
                                Futures.awaitAll(burst);
                            }
                        } catch (IOException e) {
                            assertThat(AnetException.of(e).failure())
                                    .as(e.getMessage())
                                    .isEqualTo(Failure.UNREACHABLE);
                        }
                    },
                    task -> new Thread(task).start());
        }

        private Future<?> write(Service service, int key) throws AnetException {
            long own = ++number;
            boolean delete = own % 7 == 0;
            if (delete) {
                lastDelete.put(key, own);
            }
            return (delete
                            ? service.deleteAsync(name(key), WriteOptions.PLAIN)
                            : service.putAsync(name(key), value(key, own), WriteOptions.PLAIN))
                    .thenRun(() -> {
                        acknowledged.merge(key, own, Math::max);
                        acknowledgements.incrementAndGet();
                    })
                    .exceptionallyCompose(
                            error -> AnetException.of(error.getCause()).failure() == Failure.NOT_FOUND
                                    ? CompletableFuture.completedFuture(null)
                                    : CompletableFuture.failedFuture(error));
        }

        /** Each key is as its last acknowledged write left it, or as a later one did. */
        void assertNothingLostOn(String reader) throws IOException {
            try (AnetClient client = sh.client(reader)) {
                Service service = client.register("", 1);
                for (Map.Entry<Integer, Long> entry : acknowledged.entrySet()) {
                    int key = entry.getKey();
                    long found;
                    try {
                        byte[] value = service.get(name(key));
                        found = ByteBuffer.wrap(value).getLong();
                        assertThat(Arrays.equals(value, value(key, found)))
                                .as("the value of %s is whole", name(key))
                                .isTrue();
                    } catch (AnetException e) {
                        assertThat(e.failure()).as(e.getMessage()).isEqualTo(Failure.NOT_FOUND);
                        found = lastDelete.getOrDefault(key, 0L);
                    }
                    assertThat(found)
                            .as("the write that %s shows on %s", name(key), reader)
                            .isGreaterThanOrEqualTo(entry.getValue());
                }
                client.backup("", Target.ALL_SERVICES).verify();
            }
        }
    }

    @Test
    void noAcknowledgedWriteIsLostToKillNine() throws IOException {
        sh.home("a").init();
        // So tight that most writes have to collect chunks first.
        sh.configure("a", "static", "--quota 40M");
        sh.ok("anetd --home a --detach");
        sh.ok("anetd --home b --no-listen --no-discovery --detach" + sh.joining("a"));
        List<Writer> writers = List.of(new Writer("a"), new Writer("b"));
        Random random = new Random(Long.getLong("seed", 1));
        for (int round = 0; round < ROUNDS; round++) {
            Writer victim = writers.get(round % 2);
            Writer other = writers.get(1 - round % 2);
            sh.awaitLinks(victim.home, 1);
            List<CompletableFuture<Void>> running =
                    writers.stream().map(Writer::start).toList();
            long killAt = victim.acknowledgements.get() + random.nextInt(1, 300);
            sh.eventually(() -> assertThat(victim.acknowledgements.get()).isGreaterThanOrEqualTo(killAt));
            sh.killDaemon(victim.home);
            other.stopping = true;
            running.forEach(CompletableFuture::join);

            // What the victim has must come from its own disk.
            sh.signal("STOP", other.home);
            sh.ok("anetd --detach --home " + victim.home);
            victim.assertNothingLostOn(victim.home);
            sh.signal("CONT", other.home);
        }
        sh.awaitEqualStores("a", "b");
        writers.get(0).assertNothingLostOn("b");
        writers.get(1).assertNothingLostOn("a");
        assertThat(sh.ok("ls a/data b/data")).doesNotContain("damaged");
        Figures.report(
                "kills, acknowledged writes",
                ROUNDS + ", "
                        + writers.stream()
                                .mapToLong(writer -> writer.acknowledgements.get())
                                .sum());
    }

    /** Two values share every other 256 KiB, so deleting one leaves holes in every pack. */
    @Test
    @Tag("long")
    void killsDuringCompactionLoseNothingAndTheSpaceComesBack() throws IOException {
        sh.ok("anetd --home a --no-listen --detach");
        TestNode node = sh.home("a");
        File packs = sh.folder.resolve("a/data/static.db-packs").toFile();
        long liveBytes = 64 << 20;
        for (int kills = 0; kills < ROUNDS / 3; ) {
            sh.ok(
                    "head -c 128M /dev/urandom >whole; for at in $(seq 0 2 511); do dd if=whole bs=256K skip=$at count=1 status=none; done >half");
            node.ok("static put whole --file ./whole\nstatic put half --file ./half\nstatic delete whole");
            while (kills < ROUNDS / 3 && awaitNewPack(packs, liveBytes * 11 / 10)) {
                LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(30_000_000));
                sh.killDaemon("a");
                kills++;
                sh.ok("anetd --home a --detach");
                node.printsFile("static get half", "half");
            }
            sh.eventually(() -> assertThat(sh.diskBytes("a")).isLessThan(liveBytes * 11 / 10));
            node.ok("static verify");
        }
        Figures.report("kills during compaction", Integer.toString(ROUNDS / 3));
    }

    /** Waits until compaction starts a pack. Returns false if the packs shrink to {@code doneBytes} first. */
    private static boolean awaitNewPack(File packs, long doneBytes) {
        Set<File> before = Set.of(packs.listFiles());
        for (long end = System.nanoTime() + TestMesh.TIMEOUT.toNanos();
                System.nanoTime() < end;
                LockSupport.parkNanos(1_000_000)) {
            List<File> now = List.of(packs.listFiles());
            boolean done = now.stream().mapToLong(File::length).sum() < doneBytes;
            if (done || !before.containsAll(now)) {
                return !done;
            }
        }
        throw new AssertionError("compaction does not go on");
    }

    @Test
    @Tag("long")
    void aFrozenPeerHoldsNobodyUpIsGivenUpAndCatchesUp() throws IOException {
        TestNode hub = sh.home("hub").init();
        sh.ok("sed -i 's/--no-discovery/& --timeout 6s/' hub/anet.xml");
        hub.start();
        sh.node("frozen", "--no-discovery" + sh.joining("hub"));
        TestNode awake = sh.embedded.node("awake", hub.invite());
        hub.ok("static put doomed --value 1 --replicas 2");
        String lines = sh.ok("seq -f %0100g 100000 | tee lines");
        RunningCommand listener = awake.listening(7, "query listen -s 7 --count 100000");
        Job sleeper = sh.listening("frozen", 7, "anetctl --home frozen query listen -s 7 >heard");

        sh.signal("STOP", "frozen");
        hub.run("query send -s 7 --lines", lines).ok();
        hub.ok("static put lines --file ./lines --replicas 1");
        awake.ok("static delete doomed");
        assertThat(listener.finish().ok()).isEqualTo(lines);
        sh.awaitLinks("hub", 1);
        sh.signal("CONT", "frozen");

        sh.awaitEqualStores("hub", "frozen", "awake");
        sh.home("frozen").printsFile("static get lines", "lines");
        awake.ok("query send -s 7 last");
        sh.eventually(() -> assertThat(sh.read("heard")).as(sleeper::err).endsWith("last\n"));
        assertThat(sh.ok("uniq -d heard; sort -c heard; anetctl --home frozen static list | cut -f1"))
                .isEqualTo("lines\n");
    }
}

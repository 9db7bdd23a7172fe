package anet.e2e.bench;

import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A file of random bytes goes from one folder to another through two daemons; then again, with 100 bytes inserted near its start. */
class FileBench extends InSandbox {
    private static final int RUNS = Integer.getInteger("runs", 3);

    @ParameterizedTest
    @ValueSource(ints = {1024, 102})
    void toASecondNode(int mebibytes) throws Exception {
        sh.need("rsync");
        SyncthingPair syncthing = new SyncthingPair(sh);
        sh.mesh("a", "b");
        int port = RsyncDaemon.start(sh);

        Map<String, Figures> seconds = new TreeMap<>();
        // A small file warms up.
        for (int run = -1; run < RUNS; run++) {
            String name = "file" + (run + 1);
            sh.ok("head -c " + (run < 0 ? 100 : mebibytes) + "M /dev/urandom >next");
            for (String step : List.of("new", "edited")) {
                Map<String, Double> took = new HashMap<>();
                sh.ok("mv next sync0/" + name + "; sync");
                long received = received();
                long written = sh.writtenBytes("a");
                took.put(
                        "stored",
                        Figures.seconds(() -> sh.ok("anetctl --home a static put " + name + " --file sync0/" + name
                                + " --replicas 1 --timeout 2m")));
                took.put(
                        "ANet",
                        took.get("stored")
                                + Figures.seconds(() -> sh.ok("anetctl --home b static get " + name + " -o copy")));
                took.put("crossed", (double) (received() - received));
                took.put("written", (sh.writtenBytes("a") - written) / (double) (mebibytes << 20));
                sh.ok("sync");
                took.put("Syncthing", Figures.seconds(() -> syncthing.send(name)));
                sh.ok("sync");
                took.put(
                        "rsync",
                        Figures.seconds(
                                () -> sh.ok("rsync --fsync sync0/" + name + " rsync://127.0.0.1:" + port + "/files/")));
                sh.ok("for copy in copy {sync1,mirror}/" + name + "; do cmp $copy sync0/" + name + "; done");
                if (run >= 0) {
                    took.forEach((tool, value) -> seconds.computeIfAbsent(step + tool, unused -> new Figures())
                            .add(value));
                }
                sh.ok(
                        step.equals("new")
                                ? "{ head -c 1M copy; head -c 100 /dev/urandom; tail -c +1048577 copy; } >next"
                                : "rm copy {sync0,sync1,mirror}/" + name);
            }
        }
        for (String step : List.of("new", "edited")) {
            String work = mebibytes + " MiB, " + step + ", seconds";
            Figures.compare(work, seconds.get(step + "ANet"), "Syncthing", seconds.get(step + "Syncthing"));
            Figures.report(
                    work,
                    "rsync " + seconds.get(step + "rsync") + "; ANet until it is in the second store "
                            + seconds.get(step + "stored"));
            Figures.report(
                    mebibytes + " MiB, " + step + ", bytes",
                    seconds.get(step + "crossed") + " crossed; the sender wrote " + seconds.get(step + "written")
                            + " for each byte of the file");
        }
        reportMemory(mebibytes + " MiB");
    }

    private long received() {
        return sh.status("b").object("traffic").requiredNumber("bytesIn");
    }

    private void reportMemory(String size) {
        Figures.report(
                size + ", peak resident MB of sender and receiver",
                sh.megabytes("a", "VmHWM") + ", " + sh.megabytes("b", "VmHWM"));
    }

    /** It needs 21 GiB of disk. */
    @Test
    void tenGibibytes() throws Exception {
        sh.need("openssl");
        sh.mesh("a", "b");
        sh.start(
                        "head -c 10G /dev/zero | openssl enc -aes-128-ctr -pbkdf2 -pass pass:x | anetctl --home a static put huge --replicas 1 --timeout 10m; anetctl --home b static get huge >/dev/null")
                .finish(Duration.ofMinutes(15))
                .ok();
        reportMemory("10 GiB");
        long full = sh.diskBytes("a") + sh.diskBytes("b");
        sh.ok("anetctl --home a static delete huge");
        Thread.sleep(60_000);
        Figures.report(
                "10 GiB, bytes on both disks before and a minute after its delete",
                full + ", " + (sh.diskBytes("a") + sh.diskBytes("b")));
    }
}

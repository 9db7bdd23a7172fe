package anet.e2e.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.config.ShellWords;
import anet.crypto.VerifyingKey;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.record.RecordName;
import anet.record.manifest.Manifest;
import anet.sdk.AnetClient;
import anet.sdk.Service;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A JDK's sources go from one folder to another through two daemons; then again with nothing changed, and with one file
 * changed. The variable {@code ANET_TREE} names another archive than this JDK's src.zip.
 */
class FolderBench extends InSandbox {
    private static final int RUNS = Integer.getInteger("runs", 3);
    private static final Duration LIMIT = Duration.ofMinutes(20);

    private final Map<String, Figures> figures = new LinkedHashMap<>();
    private int port;
    private boolean signed = true;

    @BeforeEach
    void unpackTheTreeAndStart() {
        sh.need("rsync", "unzip", "/usr/bin/time");
        String zip = System.getenv().getOrDefault("ANET_TREE", System.getProperty("java.home") + "/lib/src.zip");
        assumeTrue(Files.exists(Path.of(zip)), zip + " is not installed");
        sh.ok("unzip -q " + ShellWords.quote(zip) + " -d tree");
        sh.mesh("a", "b");
        sh.ok("anetctl --home a key new k >k.pub");
        port = RsyncDaemon.start(sh);
    }

    private double time(String command) throws Exception {
        sh.start("sync").finish(LIMIT).ok();
        return Figures.seconds(() -> sh.start(command).finish(LIMIT).ok());
    }

    /** The mirror starts once its node has the manifest, or it would find the release before and be done. */
    private double publishAndMirror(String name) throws Exception {
        String measured = "/usr/bin/time -f %M -a -o peaks anetctl --home ";
        sh.start("sync").finish(LIMIT).ok();
        try (AnetClient a = sh.client("a")) {
            RecordName manifest = Manifest.nameOf(
                    new RecordName(signed ? VerifyingKey.parse(sh.read("k.pub").strip()) : null, name, ""));
            Service sender = a.register("", 1);
            return Figures.seconds(() -> {
                sh.start(measured + "a static publish sync0/" + name + " " + name + " --delete"
                                + (signed ? " --sign k" : ""))
                        .finish(LIMIT)
                        .ok();
                sender.awaitReplicas(manifest, 1, LIMIT);
                sh.start(measured + "b static mirror " + name + " copies/" + name + " --delete --wait 15m"
                                + (signed ? " --publisher $(cat k.pub)" : ""))
                        .finish(LIMIT)
                        .ok();
            });
        }
    }

    /** Each run gets other contents, so that no side has any of them yet. */
    private void makeTree(String name, int copies) throws IOException {
        Path tree = sh.folder.resolve("tree");
        try (Stream<Path> paths = Files.walk(tree)) {
            for (Path file : paths.filter(Files::isRegularFile).toList()) {
                String text = Files.readString(file, ISO_8859_1);
                for (int copy = 0; copy < copies; copy++) {
                    Path target =
                            sh.folder.resolve("sync0/" + name + "/" + copy).resolve(tree.relativize(file));
                    Files.createDirectories(target.getParent());
                    Files.writeString(
                            target,
                            text.replace("return", "r" + name + copy).replace("the", "t" + name + copy),
                            ISO_8859_1);
                }
            }
        }
    }

    private void measure(String name, int copies, boolean counts, SyncthingPair syncthing) throws Exception {
        makeTree(name, copies);
        for (String step : List.of("new", "nothing changed", "one file changed")) {
            if (step.startsWith("one")) {
                sh.ok("echo changed >>$(find sync0/" + name + " -name '*.java' -print -quit)");
            }
            Map<String, Double> took = new LinkedHashMap<>();
            took.put("ANet", publishAndMirror(name));
            took.put(
                    "rsync",
                    time("rsync -a --delete sync0/" + name + " rsync://127.0.0.1:" + port + "/files/; sync -f mirror"));
            if (step.equals("new") && syncthing != null) {
                took.put("Syncthing", Figures.seconds(() -> syncthing.sendFolder(name, LIMIT)));
            }
            sh.start("diff -r sync0/" + name + " copies/" + name + "; diff -r sync0/" + name + " mirror/" + name)
                    .finish(LIMIT)
                    .ok();
            if (counts) {
                took.forEach((tool, value) -> figures.computeIfAbsent(step + ", " + tool, unused -> new Figures())
                        .add(value));
            }
        }
    }

    private void report(String name) {
        String work = (signed ? "signed, " : "unsigned, ")
                + sh.ok(
                        "find sync0/" + name
                                + " -type f -printf '%s\\n' | awk '{ n++; s += $1 } END { printf \"%d files, %d MB\", n, s / 1e6 }'");
        figures.forEach((step, seconds) -> Figures.report(work + ", " + step + ", seconds", seconds.toString()));
        Figures.report(
                work + ", peak resident MB of the commands, the sender and the receiver",
                Long.parseLong(sh.ok("sort -n peaks | tail -1").strip()) * 1024 / 1_000_000 + ", "
                        + sh.megabytes("a", "VmHWM") + ", " + sh.megabytes("b", "VmHWM"));
    }

    @Test
    void besideRsyncAndSyncthing() throws Exception {
        SyncthingPair syncthing = new SyncthingPair(sh);
        for (int run = 0; run <= RUNS; run++) {
            measure("t" + run, 1, run > 0, syncthing);
        }
        report("t0");
    }

    @Test
    void unsigned() throws Exception {
        signed = false;
        for (int run = 0; run <= RUNS; run++) {
            measure("t" + run, 1, run > 0, null);
        }
        report("t0");
    }

    @Test
    void tenTimesTheFiles() throws Exception {
        measure("warm", 1, false, null);
        measure("x", 10, true, null);
        report("x");
    }
}

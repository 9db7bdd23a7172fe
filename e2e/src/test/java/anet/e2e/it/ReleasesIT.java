package anet.e2e.it;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.file.SafePaths;
import anet.ctl.testing.Result;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.e2e.support.Throttle;
import anet.packet.HostPort;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

/**
 * Random trees are edited and published, while publishers, mirrors and daemons are killed, and the link is slow or cut.
 * {@code -Drounds=N} and {@code -Dseed=N} set the number of edits and what they are.
 */
class ReleasesIT extends InSandbox {
    private static final int ROUNDS = Integer.getInteger("rounds", 5);
    private static final String PUBLISH = "static publish ./src site --delete --sign k";

    private final SplittableRandom random = new SplittableRandom(Long.getLong("seed", 1));

    /** Every state of the source that a publish has been started on. */
    private final Set<String> published = new HashSet<>();

    private String describe(String folder) {
        return sh.ok(
                "cd " + folder
                        + "/; { find . -mindepth 1 -type f -printf '%p %m %.14T@\\n' -o -printf '%p %y %m %l\\n'; find . -type f -exec cksum {} +; } | sort");
    }

    /** Few names, so that a path is often a file, a link and a folder in turn. */
    private void edit() throws IOException {
        Path path = sh.folder.resolve("src");
        for (int depth = random.nextInt(1, 5); depth > 0; depth--) {
            if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
                Files.deleteIfExists(path);
                Files.createDirectory(path);
            }
            path = path.resolve(List.of("a", "b", "a.b", "c d", "é").get(random.nextInt(5)));
        }
        int kind = random.nextInt(10);
        if (kind == 0 && Files.exists(path, NOFOLLOW_LINKS) && !Files.isSymbolicLink(path)) {
            Files.setAttribute(path, "unix:mode", List.of(0700, 0750, 0755).get(random.nextInt(3)));
            return;
        }
        SafePaths.delete(path);
        if (kind == 1) {
            Files.createSymbolicLink(path, Path.of("a"));
        } else if (kind == 2) {
            Files.createDirectory(path);
        } else if (kind > 3) {
            byte[] content = new byte[random.nextInt(kind == 4 ? 1 << 20 : 30_000)];
            random.nextBytes(content);
            Files.write(path, content);
        }
    }

    /** Kills the command, or its daemon, at a random moment after {@code begun} has come true. */
    private void interrupt(String home, String command, BooleanSupplier begun) throws IOException {
        boolean killsDaemon = random.nextInt(3) == 0;
        long delayNanos = random.nextLong(60_000_000);
        Job job = sh.start("exec anetctl --home " + home + " " + command);
        while (job.isRunning() && !begun.getAsBoolean()) {
            LockSupport.parkNanos(500_000);
        }
        LockSupport.parkNanos(delayNanos);
        if (killsDaemon) {
            sh.killDaemon(home);
            job.finish();
            sh.ok("anetd --detach --home " + home);
        } else {
            job.kill();
            job.finish();
        }
    }

    private BooleanSupplier changes(String file) {
        File watched = sh.folder.resolve(file).toFile();
        long before = watched.lastModified();
        return () -> watched.lastModified() != before;
    }

    @Test
    void afterEveryRunThatSucceedsTheMirrorIsAPublishedRelease() throws IOException {
        sh.node("a", "--no-discovery");
        String publisher = " --publisher " + sh.home("a").ok("key new k").strip();
        Map<String, String> mirrors = new TreeMap<>(Map.of(
                "dst",
                "static mirror site ./dst --delete" + publisher,
                "www",
                "static mirror site ./www --atomic" + publisher));
        int checked = 0;
        int behind = 0;
        try (Throttle link = new Throttle(HostPort.parse(sh.address("a")), Long.MAX_VALUE)) {
            sh.ok("anetd --home b --no-listen --no-discovery --detach --join " + link.invite(sh, "a"));
            for (int round = 0; round < ROUNDS; round++) {
                for (int edits = random.nextInt(1, 60); edits > 0; edits--) {
                    edit();
                }
                published.add(describe("src"));
                link.delay = Duration.ofMillis(random.nextInt(3) * 20L);
                link.allow(random.nextInt(3) == 0 ? random.nextLong(500_000) : Long.MAX_VALUE);
                if (random.nextInt(3) == 0) {
                    interrupt("a", PUBLISH, changes("a/data/static.db-wal"));
                } else {
                    sh.home("a").ok(PUBLISH);
                }
                LockSupport.parkNanos(random.nextLong(400_000_000));
                for (Map.Entry<String, String> mirror : mirrors.entrySet()) {
                    if (random.nextInt(3) == 0) {
                        interrupt(
                                "b",
                                mirror.getValue(),
                                changes(mirror.getKey().equals("dst") ? "b/client" : "www.releases"));
                        continue;
                    }
                    Result result = sh.home("b").run(mirror.getValue());
                    assertThat(result.code()).as(result.err()).isIn(0, 3);
                    if (result.code() == 0) {
                        String found = describe(mirror.getKey());
                        assertThat(published.contains(found))
                                .as("round %d: %s is a published release:%n%s", round, mirror.getKey(), found)
                                .isTrue();
                        checked++;
                        behind += found.equals(describe("src")) ? 0 : 1;
                    }
                }
            }
            link.allow(Long.MAX_VALUE);
            sh.home("a").ok(PUBLISH);
            mirrors.forEach((folder, command) -> sh.eventually(() ->
                    assertThat(sh.home("b").ok(command) + describe(folder)).isEqualTo(describe("src"))));
        }
        sh.awaitEqualStores("a", "b");
        Figures.report(
                "mirror runs that succeeded, and those of them that kept an earlier release", checked + ", " + behind);
    }
}

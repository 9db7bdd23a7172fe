package anet.e2e.support;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.base.Json;
import anet.config.Home;
import anet.ctl.testing.Result;
import anet.ctl.testing.TestMesh;
import anet.ctl.testing.TestNode;
import anet.node.home.HomeLock;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.sdk.AnetClient;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/**
 * A folder and a shell with the launchers on its PATH. Closing it ends every process that was started in it.
 *
 * <p>A daemon takes seconds to start. A node whose own process a test does not look at is {@link #embedded} instead.
 */
public final class Sandbox implements Closeable {

    public final Path folder;
    public final TestMesh embedded;
    private final Path scratch;
    private final List<Job> jobs = new ArrayList<>();

    public Sandbox(Path temporary) throws IOException {
        folder = Files.createDirectory(temporary.resolve("work"));
        embedded = new TestMesh(folder);
        scratch = Files.createDirectory(temporary.resolve("scratch"));
    }

    public Job start(String command) {
        ProcessBuilder builder = new ProcessBuilder().directory(folder.toFile());
        Map<String, String> environment = builder.environment();
        environment
                .keySet()
                .removeIf(name ->
                        name.startsWith("ANET_") || name.endsWith("JAVA_OPTIONS") || name.equals("JAVA_TOOL_OPTIONS"));
        environment.put("PATH", Installation.PREFIX.resolve("bin") + ":" + environment.get("PATH"));
        environment.put("ANET_JAVA_OPTS", System.getProperty("anet.javaOptions", ""));
        environment.put("HOME", folder.toString());
        environment.put("CHECKOUT", Installation.CHECKOUT.toString());
        environment.put("ANET_PREFIX", Installation.PREFIX.toString());
        try {
            jobs.add(new Job(builder, command, scratch));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return jobs.get(jobs.size() - 1);
    }

    public Result run(String command) {
        return start(command).finish();
    }

    /** Runs a command that must succeed in silence on stderr, and returns its stdout. */
    public String ok(String command) {
        return run(command).ok();
    }

    /** Skips the test where a tool is not installed. */
    public void need(String... tools) {
        for (String tool : tools) {
            assumeTrue(run("command -v " + tool).code() == 0, tool + " is not installed");
        }
    }

    public void eventually(ThrowingRunnable assertion) {
        TestMesh.eventually(assertion);
    }

    /** Starts a daemon in a new home, on a free port. */
    public void node(String home, String options) {
        ok("anetd --home " + home + " --listen 127.0.0.1:0 --detach " + options);
    }

    /** A home in the sandbox, for running anetctl's commands in this JVM, or an embedded node. */
    public TestNode home(String name) {
        return embedded.home(name);
    }

    /** The options with which a daemon joins that node. */
    public String joining(String home) {
        return " --join " + home(home).invite();
    }

    /** Daemons without discovery, each linked to the one before it. */
    public void line(String... homes) {
        for (int index = 0; index < homes.length; index++) {
            node(homes[index], "--no-discovery" + (index == 0 ? "" : joining(homes[index - 1])));
        }
    }

    /** Daemons with their default settings, up to five, each linked to all others. */
    public void mesh(String... homes) {
        for (String home : homes) {
            node(home, home.equals(homes[0]) ? "" : joining(homes[0]));
        }
        Arrays.stream(homes).forEach(home -> awaitLinks(home, homes.length - 1));
    }

    /** What the daemon has sent to the disk so far, by the kernel's count. */
    public long writtenBytes(String home) {
        return Long.parseLong(ok("awk '/^write_bytes/ { print $2 }' /proc/$(cat " + home + "/anetd.pid)/io")
                .strip());
    }

    /** A field of the daemon's /proc status. */
    public int megabytes(String home, String field) {
        return Integer.parseInt(
                ok("awk '/" + field + "/ { print int($2 * 1024 / 1e6) }' /proc/$(cat " + home + "/anetd.pid)/status")
                        .strip());
    }

    /** The size of a home's static store: its database, log and packs. */
    public long diskBytes(String home) {
        // A file may vanish while du runs, which then fails and still prints the total.
        return Long.parseLong(run("du -scb " + home + "/data/static.db* | tail -1 | cut -f1")
                .out()
                .strip());
    }

    /** Below the kernel's range for outgoing connections, so it stays free. */
    public int freePort() {
        while (true) {
            try (ServerSocket probe = new ServerSocket(
                    ThreadLocalRandom.current().nextInt(10_000, 32_000), 1, InetAddress.getLoopbackAddress())) {
                return probe.getLocalPort();
            } catch (IOException taken) {
                /* Another is tried. */
            }
        }
    }

    public AnetClient client(String home) throws IOException {
        return home(home).client();
    }

    public Json status(String home) {
        return home(home).status();
    }

    public List<String> states(String home) {
        return home(home).states();
    }

    public void awaitLinks(String home, int count) {
        home(home).awaitLinks(count);
    }

    public String address(String home) {
        return home(home).address();
    }

    /** Starts a command, and waits until it has registered a service that nobody had. */
    public Job listening(String home, long service, String command) {
        eventually(() -> assertThat(status(home).list("services", Long.class)).doesNotContain(service));
        Job job = start(command);
        eventually(() -> assertThat(status(home).list("services", Long.class))
                .as(job::err)
                .contains(service));
        return job;
    }

    /** Gives a stopped or new home's module these args. */
    public void configure(String home, String module, String args) {
        ok("sed -i 's#module=\"" + module + "\"#& args=\"" + args + "\"#' " + home + "/anet.xml");
    }

    public List<Json> channels(String home) {
        return home(home).channels();
    }

    /** Starts a listener, and waits until its address can be found. */
    public Job channelListener(String home, String command) {
        Set<Long> before = channels(home).stream()
                .map(channel -> channel.requiredNumber("id"))
                .collect(Collectors.toSet());
        Job job = start(command);
        eventually(() -> assertThat(channels(home))
                .as(job::err)
                .anyMatch(channel -> !before.contains(channel.requiredNumber("id"))
                        && channel.text("stage").equals("listening")));
        return job;
    }

    public void killDaemon(String home) throws IOException {
        Home daemon = new Home(folder.resolve(home));
        ProcessHandle.of(HomeLock.holder(daemon).orElseThrow()).orElseThrow().destroyForcibly();
        eventually(() -> assertThat(HomeLock.holder(daemon)).isEmpty());
    }

    public void signal(String name, String home) {
        ok("kill -" + name + " $(cat " + home + "/anetd.pid)");
    }

    /** On service 1, tombstones included. */
    public void awaitEqualStores(String... homes) {
        eventually(() -> {
            Set<List<RecordInfo>> stores = new HashSet<>();
            for (String home : homes) {
                List<RecordInfo> records = new ArrayList<>();
                try (AnetClient client = client(home)) {
                    client.register("", 1).list(RecordFilter.ALL, true, records::add);
                }
                stores.add(records);
            }
            assertThat(stores.size()).as("different stores").isOne();
        });
    }

    public String read(String file) {
        return Job.read(folder.resolve(file));
    }

    /** Also fails the test if any daemon logged a stack trace or a leaked buffer. */
    @Override
    public void close() throws IOException {
        jobs.forEach(Job::kill);
        try {
            embedded.close();
        } finally {
            endDaemons();
        }
    }

    private void endDaemons() throws IOException {
        List<Path> locks = homes(folder.toFile()).toList();
        for (Path home : locks) {
            HomeLock.holder(new Home(home)).stream()
                    .mapToObj(ProcessHandle::of)
                    .flatMap(Optional::stream)
                    .forEach(ProcessHandle::destroyForcibly);
        }
        for (Path home : locks) {
            eventually(() -> assertThat(HomeLock.holder(new Home(home))).isEmpty());
            if (Files.exists(new Home(home).log())) {
                assertThat(Job.read(new Home(home).log())).doesNotContain("\n    at ", "LEAK");
            }
        }
    }

    /** With java.io, which passes over files that vanish meanwhile. */
    private static Stream<Path> homes(File folder) {
        if (new File(folder, "anetd.pid").exists()) {
            return Stream.of(folder.toPath());
        }
        File[] inside = folder.listFiles(file -> Files.isDirectory(file.toPath(), NOFOLLOW_LINKS));
        return inside == null ? Stream.empty() : Arrays.stream(inside).flatMap(Sandbox::homes);
    }
}

package anet.ctl.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import picocli.CommandLine;

/** A temporary folder, and the embedded nodes whose homes are in it. Closing it stops them. */
public final class TestMesh implements Closeable {
    public static final Duration TIMEOUT = Duration.ofMinutes(2);

    public final Path folder;
    private final Map<String, TestNode> nodes = new LinkedHashMap<>();

    public TestMesh(Path folder) {
        this.folder = folder;
    }

    /** The home of that name. This starts no node in it, so it may also be the home of a real daemon. */
    public TestNode home(String name) {
        return nodes.computeIfAbsent(name, unused -> new TestNode(folder, name));
    }

    /** A running node on a free loopback port, without discovery. With no invite it has a cluster of its own. */
    public TestNode node(String name, String... invites) {
        return home(name).start(invites);
    }

    /** Running nodes, each linked to the one before it. */
    public List<TestNode> line(String... names) {
        List<TestNode> line = new ArrayList<>();
        for (String name : names) {
            line.add(
                    line.isEmpty()
                            ? node(name)
                            : node(name, line.get(line.size() - 1).invite()));
        }
        return line;
    }

    /** Runs a command line of anetd or anet-pack in this JVM, with an empty standard input. */
    public Result run(CommandLine model, String commandLine) {
        return new RunningCommand(
                        model.getCommandName(),
                        (program, arguments) -> program.run(model, arguments),
                        folder,
                        commandLine,
                        InputStream.nullInputStream())
                .finish();
    }

    /** Runs bash in the folder, to make or compare files. It must succeed; returns what it printed. */
    public String shell(String script) {
        try {
            Process bash = new ProcessBuilder("bash", "-o", "pipefail", "-ec", script)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .start();
            bash.getOutputStream().close();
            String printed = new String(bash.getInputStream().readAllBytes(), UTF_8);
            assertThat(bash.onExit().join().exitValue())
                    .as("%s%n%s", script, printed)
                    .isZero();
            return printed;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String read(String file) {
        try {
            return Files.readString(folder.resolve(file));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Tries the assertion until it holds, ever less often, since trying takes time from what is awaited. */
    public static void eventually(ThrowingRunnable assertion) {
        Awaitility.await()
                .atMost(TIMEOUT)
                .pollDelay(Duration.ZERO)
                .pollInterval((count, previous) -> Duration.ofMillis(Math.min(20L * count, 250)))
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .untilAsserted(assertion);
    }

    /** Also fails the test if a module of any node has thrown. */
    @Override
    public void close() {
        List<Long> moduleErrors = nodes.values().stream()
                .filter(TestNode::isRunning)
                .map(node -> node.status().requiredNumber("moduleErrors"))
                .toList();
        nodes.values().forEach(TestNode::stop);
        assertThat(moduleErrors).allMatch(count -> count == 0);
    }
}

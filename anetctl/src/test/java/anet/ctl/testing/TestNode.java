package anet.ctl.testing;

import static anet.ctl.testing.TestMesh.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.config.Home;
import anet.config.ShellWords;
import anet.crypto.Invite;
import anet.ctl.Anetctl;
import anet.node.Daemon;
import anet.node.home.StartOptions;
import anet.packet.HostPort;
import anet.sdk.AnetClient;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A home with an embedded node, and anetctl for that home. A command line is split as a shell splits it, and a word that
 * starts with {@code ./} names a file in the mesh's folder.
 */
public final class TestNode {
    /** A command that is given no input must not read any. */
    private static final InputStream NO_INPUT = new InputStream() {
        @Override
        public int read() {
            throw new AssertionError("the command read its standard input");
        }

        @Override
        public int read(byte[] bytes, int offset, int length) {
            return read();
        }
    };

    private final Path folder;
    public final Home home;
    private Daemon daemon;
    private boolean discovery;
    private boolean dialsOnly;
    private String name;

    TestNode(Path folder, String name) {
        this.folder = folder;
        this.home = new Home(folder.resolve(name));
    }

    private StartOptions options(String... invites) throws IOException {
        List<Invite> parsed = new ArrayList<>();
        for (String invite : invites) {
            parsed.add(Invite.parse(invite));
        }
        return new StartOptions(
                dialsOnly ? null : new HostPort("127.0.0.1", 0),
                dialsOnly,
                List.of(),
                parsed,
                discovery,
                name,
                false,
                null);
    }

    /** From its next start, it learns of other nodes and dials them. */
    public TestNode withDiscovery() {
        discovery = true;
        return this;
    }

    /** From its next start, it has this name. */
    public TestNode named(String given) {
        name = given;
        return this;
    }

    /** From its next start, it does not listen. */
    public TestNode dialsOnly() {
        dialsOnly = true;
        return this;
    }

    /** Writes the home, as {@code anetd init} does. */
    public TestNode init() {
        unchecked(() -> Daemon.init(home, options()));
        return this;
    }

    public TestNode start(String... invites) {
        unchecked(() -> daemon = Daemon.start(home, options(invites)));

        return this;
    }

    /** Reads anet.xml again, as SIGHUP makes a daemon do. */
    public void reload() {
        unchecked(daemon::reload);
    }

    public void stop() {
        if (isRunning()) {
            unchecked(daemon::close);
            daemon = null;
        }
    }

    boolean isRunning() {
        return daemon != null;
    }

    public RunningCommand background(String commandLine, InputStream stdin) {
        return new RunningCommand(
                "anetctl",
                Anetctl::execute,
                folder,
                "--home " + ShellWords.quote(home.folder().toString()) + " " + commandLine,
                stdin);
    }

    public RunningCommand background(String commandLine) {
        return background(commandLine, NO_INPUT);
    }

    public Result run(String commandLine) {
        return background(commandLine).finish();
    }

    public Result run(String commandLine, byte[] stdin) {
        return background(commandLine, new ByteArrayInputStream(stdin)).finish();
    }

    public Result run(String commandLine, String stdin) {
        return run(commandLine, stdin.getBytes(UTF_8));
    }

    /** Runs a command for each line. Each must succeed in silence on stderr; returns all that they printed. */
    public String ok(String commandLines) {
        return commandLines.lines().map(line -> run(line).ok()).collect(Collectors.joining());
    }

    /** Runs a command that must succeed, and print exactly what is in a file of the mesh's folder. */
    public void printsFile(String commandLine, String file) {
        byte[] printed = background(commandLine).bytes();
        unchecked(() -> assertThat(Arrays.mismatch(printed, Files.readAllBytes(folder.resolve(file))))
                .as("the first byte at which %s differs from %s", commandLine, file)
                .isEqualTo(-1));
    }

    /** Starts a command, and waits until it has registered a service that nobody had. */
    public RunningCommand listening(long service, String commandLine) {
        eventually(() -> assertThat(status().list("services", Long.class)).doesNotContain(service));
        RunningCommand command = background(commandLine);
        eventually(() -> assertThat(status().list("services", Long.class))
                .as(command::err)
                .contains(service));
        return command;
    }

    /** Starts the node's only channel listener, and waits until its address can be found. */
    public RunningCommand channelListener(String commandLine) {
        RunningCommand command = background(commandLine);
        eventually(() -> assertThat(channels())
                .as(command::err)
                .anyMatch(channel -> channel.text("stage").equals("listening")));
        return command;
    }

    public AnetClient client() throws IOException {
        return AnetClient.connect(home.folder());
    }

    public Json status() {
        try (AnetClient client = client()) {
            return Json.parse(client.status());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String id() {
        return status().text("node");
    }

    public String address() {
        return status().list("clusters", Json.class)
                .get(0)
                .list("addresses", String.class)
                .get(0);
    }

    public String invite() {
        return ok("invite").strip();
    }

    public List<Json> connections() {
        return status().list("connections", Json.class);
    }

    public List<String> states() {
        return connections().stream()
                .map(connection -> connection.text("state"))
                .toList();
    }

    public void awaitLinks(int count) {
        eventually(() -> assertThat(states()).filteredOn("open"::equals).hasSize(count));
    }

    /** Waits until it lists that many live members with a name. */
    public void awaitNames(int count) {
        eventually(() -> assertThat(ok("members --json").lines())
                .filteredOn(line -> line.matches("\\{\"name\":\".*\"alive\".*"))
                .hasSize(count));
    }

    /** The ids of the open links that peers have dialled. A link that is lost and made again has a new id. */
    public List<Long> incomingLinks() {
        return connections().stream()
                .filter(link -> link.text("direction").equals("in")
                        && link.text("state").equals("open"))
                .map(link -> link.requiredNumber("id"))
                .toList();
    }

    public List<Json> channels() {
        return status().object("modules").object("twdt").list("channels", Json.class);
    }

    public long drops(String reason) {
        return status().object("traffic").object("drops").numberOr(reason, 0);
    }

    @FunctionalInterface
    private interface Step {
        void run() throws IOException;
    }

    private static void unchecked(Step step) {
        try {
            step.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

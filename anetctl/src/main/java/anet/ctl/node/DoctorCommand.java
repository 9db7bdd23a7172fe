package anet.ctl.node;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.SafeText;
import anet.base.Units;
import anet.cli.Program;
import anet.cli.Terminal;
import anet.config.ClientFiles;
import anet.config.ConfigFile;
import anet.config.Home;
import anet.config.NodeConfig;
import anet.config.ShellWords;
import anet.ctl.command.CommandContext;
import anet.packet.Address;
import anet.sdk.AnetClient;
import anet.sdk.Member;
import anet.sdk.NodeStatus;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code anetctl doctor}: checks the node and its home for common problems, and prints a remedy for each. */
@CommandLine.Command(
        name = "doctor",
        description = "Look for the usual troubles, and say what to do about each. Exits 1 if there is one.",
        footer = {"%nExample:", "  anetctl doctor"})
public final class DoctorCommand implements CommandContext.Action {
    private static final long SKEW_MILLIS = 30_000;
    private static final long LITTLE_SPACE_BYTES = 100 << 20;
    private static final long ENOUGH_SPACE_BYTES = 2L << 30;

    @Option(
            names = "--json",
            description = "One JSON object a finding: level (trouble or note), check, problem and remedy.")
    private boolean json;

    private final List<Json> findings = new ArrayList<>();

    private void addFinding(String level, String check, String problem, String remedy) {
        findings.add(new Json()
                .put("level", level)
                .put("check", check)
                .put("problem", problem)
                .put("remedy", remedy));
    }

    private void trouble(String check, String problem, String remedy) {
        addFinding("trouble", check, problem, remedy);
    }

    @Override
    public int run(CommandContext context) throws IOException {
        Program program = context.program();
        Home home = program.home();
        boolean socketGroup = false;
        try (AnetClient client = context.connect()) {
            NodeStatus status = client.nodeStatus();
            socketGroup = status.json().flag("socketGroup");
            checkNode(status.json());
            checkMembers(Mesh.of(client), status);
            checkRecoveryKeys(home, status);
        } catch (AnetException e) {
            trouble("daemon", e.getMessage(), e.hint().isEmpty() ? "see " + home.log() : e.hint());
        }
        // A member of the service's group can reach the socket, and nothing else in the home.
        if (Files.exists(home.config()) && !ClientFiles.isSocketOnly(home)) {
            checkConfiguration(home);
            checkPermissions(home, socketGroup);
            checkOwners(home);
            checkDisk(home);
        }
        for (Json finding : findings) {
            program.stdout()
                    .line(
                            json
                                    ? finding.toString()
                                    : program.terminal().paint(Terminal.YELLOW, finding.text("level")) + ": "
                                            + SafeText.line(finding.text("problem")) + "\n  remedy: "
                                            + SafeText.line(finding.text("remedy")));
        }
        if (findings.isEmpty() && !json && program.terminal().isOutput()) {
            program.stdout().line("No trouble found.");
        }
        return findings.stream().anyMatch(finding -> finding.text("level").equals("trouble"))
                ? Failure.FAILED.code()
                : 0;
    }

    private void checkNode(Json status) {
        if (StatusText.wantsRestart(status)) {
            addFinding(
                    "note",
                    "upgrade",
                    "ANet was upgraded, and the daemon still runs the old version",
                    "run 'anetd restart', or for a service 'systemctl restart anetd'");
        }
        for (Json cluster : status.list("clusters", Json.class)) {
            List<String> addresses = cluster.list("addresses", String.class);
            if (!addresses.isEmpty() && addresses.stream().map(Address::parse).allMatch(Address::isLoopback)) {
                addFinding(
                        "note",
                        "invite",
                        "invites of cluster '" + cluster.text("name") + "' work on this machine only",
                        "for others, run 'anetd restart --listen 0.0.0.0:7461', or give --advertise HOST:PORT");
            }
        }
        status.list("connections", Json.class).forEach(this::checkLink);
        Json store = status.object("modules").object("static");
        if (store.numberOr("quotaBytes", 0) > 0
                && store.numberOr("storedBytes", 0) > store.numberOr("quotaBytes", 0) / 10 * 9) {
            trouble(
                    "quota",
                    "the store is at or near its quota of " + Units.formatSize(store.numberOr("quotaBytes", 0)),
                    "delete records, or raise --quota of the static module");
        }
        if (status.requiredNumber("moduleErrors") > 0) {
            trouble(
                    "modules",
                    "modules have failed " + status.requiredNumber("moduleErrors") + " times",
                    "see the daemon's log, and report the stack trace");
        }
    }

    private void checkMembers(Mesh mesh, NodeStatus status) {
        for (Member member : mesh.members()) {
            if (member.isCloned()) {
                trouble(
                        "clone",
                        "two daemons use the key of " + (member.isSelf() ? "this node" : "node " + member.label())
                                + ", as after cloning a machine",
                        MembersCommand.CLONE_REMEDY);
            }
            if (member.isSelf()
                    && !member.name().equals(status.json().text("name"))
                    && !status.json().text("name").isEmpty()) {
                addFinding(
                        "note",
                        "name",
                        "locked cluster '" + member.cluster() + "' knows this node as " + member.label()
                                + ", whatever its --name",
                        "on an administrator, run 'anetctl cluster rename "
                                + member.node().brief() + " " + status.json().text("name") + "'");
            }
            if (member.isAmbiguous() && member.state() != Member.State.LEFT) {
                trouble(
                        "name",
                        "node " + member.node().brief() + " shares the name '" + member.name() + "' with another",
                        member.state() == Member.State.ALIVE
                                ? "on one of them, run 'anetd restart --name NAME'"
                                : "if it is gone for good, run 'anetctl members forget "
                                        + member.node().brief() + "'");
            }
        }
        for (String cluster : status.clusters()) {
            for (Member member : mesh.cutVertices(cluster, status)) {
                addFinding(
                        "note",
                        "single-point",
                        "cluster '" + cluster + "' falls apart if " + member.label()
                                + (member.isSelf() ? ", this node," : "") + " stops",
                        "let other nodes accept links, with 'anetd restart --listen 0.0.0.0:7461 --discovery', or link two of them with 'anetctl peers add'");
            }
        }
    }

    private void checkRecoveryKeys(Home home, NodeStatus status) {
        status.clusters().stream()
                .map(home::recoveryKey)
                .filter(Files::exists)
                .forEach(file -> addFinding(
                        "note",
                        "recovery",
                        "the recovery key " + file + " would be lost or stolen with this machine",
                        "move it to a safe place offline"));
    }

    private void checkOwners(Home home) throws IOException {
        UserPrincipal owner = Files.getOwner(home.config());
        try (Stream<Path> top = Files.list(home.folder())) {
            // Modules may be installed by anybody, and need only be read.
            top.filter(path -> !path.equals(home.modules()))
                    .flatMap(path -> Stream.concat(
                            Stream.of(path),
                            Stream.of(Objects.requireNonNullElse(path.toFile().listFiles(), new File[0]))
                                    .map(File::toPath)))
                    .filter(path -> !isOwnedBy(path, owner))
                    .findFirst()
                    .ifPresent(path -> trouble(
                            "owner",
                            path + " does not belong to " + owner.getName() + ", as anet.xml does",
                            "as root: chown -R " + ShellWords.quote(owner.getName() + ":") + " "
                                    + ShellWords.quote(home.folder().toString())));
        }
    }

    private static boolean isOwnedBy(Path path, UserPrincipal owner) {
        try {
            return Files.getOwner(path).equals(owner);
        } catch (IOException gone) {
            return true;
        }
    }

    private void checkLink(Json link) {
        String reason = link.text("reason");
        String problem = "no link to " + link.text("address") + ": " + reason;
        if (reason.matches(".*(is no member|cluster is locked|the invite).*")) {
            trouble(
                    "secret",
                    problem,
                    "get a new invite from an administrator, and here run 'anetd restart "
                            + (reason.contains("--new-key") ? "--new-key " : "") + "--join-file FILE'");
        } else if (reason.contains("--new-key")) {
            trouble("clone", problem, MembersCommand.CLONE_REMEDY);
        } else if (reason.matches(".*(secret|put out|stranger).*")) {
            trouble(
                    "secret",
                    problem,
                    "get a new invite from a member; or if that node is the stranger, 'anetctl peers remove' it");
        } else if (!reason.isEmpty()) {
            trouble(
                    "peer",
                    problem,
                    "check that it runs and listens there, and that no firewall is between; or 'anetctl peers remove' it");
        }
        long offset = link.numberOr("clockOffsetMillis", 0);
        if (Math.abs(offset) > SKEW_MILLIS) {
            trouble(
                    "clock",
                    "the clock of node " + link.text(link.text("peerName").isEmpty() ? "peer" : "peerName") + " is "
                            + Units.formatDuration(Duration.ofSeconds(Math.abs(offset) / 1000))
                            + (offset > 0 ? " ahead of" : " behind") + " this one",
                    "turn on time synchronisation on both; a wrong clock expires records early, and wins or loses writes unfairly");
        }
    }

    private void checkConfiguration(Home home) {
        try {
            NodeConfig.of(ConfigFile.read(home.config()));
        } catch (AnetException e) {
            trouble(
                    "configuration",
                    e.getMessage(),
                    e.hint().isEmpty() ? "mend the file until 'anetd check' passes" : e.hint());
        }
    }

    private void checkPermissions(Home home, boolean socketGroup) throws IOException {
        Map<Path, String> shared =
                socketGroup ? Map.of(home.folder(), "...--.---", home.socket(), "......---") : Map.of();
        List<Path> secrets = new ArrayList<>(List.of(
                home.folder(), home.nodeKey(), home.socket(), home.folder().resolve("http.token")));
        for (String folder : List.of("keys", "clusters")) {
            for (File file : Objects.requireNonNullElse(
                    home.folder().resolve(folder).toFile().listFiles(), new File[0])) {
                secrets.add(file.toPath());
            }
        }
        for (Path file : secrets) {
            if (Files.exists(file)
                    && !PosixFilePermissions.toString(Files.getPosixFilePermissions(file))
                            .matches(shared.getOrDefault(file, "...------"))) {
                trouble(
                        "modes",
                        "other users have rights on " + file,
                        "chmod go= " + ShellWords.quote(file.toString()));
            }
        }
    }

    private void checkDisk(Home home) throws IOException {
        File folder = (Files.exists(home.data()) ? home.data() : home.folder())
                .toRealPath()
                .toFile();
        long free = folder.getUsableSpace();
        if (free < Math.max(LITTLE_SPACE_BYTES, Math.min(ENOUGH_SPACE_BYTES, folder.getTotalSpace() / 20))) {
            trouble(
                    "disk",
                    "the disk of " + folder + " has only " + Units.formatSize(free) + " free",
                    "make room, or delete records; on a full disk, puts fail and the node falls behind");
        }
    }
}

package anet.daemon;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.cli.Program;
import anet.config.NodeConfig;
import anet.crypto.Invite;
import anet.node.home.StartOptions;
import anet.packet.HostPort;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options of {@code anetd} and {@code anetd init} that are saved in the node's home: its name, its addresses, the invites to
 * join by, and peer discovery.
 */
final class SetupOptions {
    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "What the members call this node. It has none by default, and '' takes it away.")
    private @Nullable String name;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "Accept links there (127.0.0.1:7461 at first). Port 0 picks a free port and keeps it.")
    private @Nullable String listen;

    @Option(names = "--no-listen", description = "Only dial out. Such a node is a full member.")
    private boolean noListen;

    @Option(
            names = "--advertise",
            paramLabel = "HOST:PORT",
            description = "What peers should dial, where that is not the listening address.")
    private List<String> advertise = new ArrayList<>();

    @Option(
            names = "--join",
            paramLabel = "INVITE",
            description =
                    "Join the cluster of an invite; may be repeated. Other users can see it in the process list, unlike --join-file.")
    private List<String> invites = new ArrayList<>();

    @Option(
            names = "--join-file",
            paramLabel = "FILE",
            description = "Read invites from a file, one a line, or from stdin for -.")
    private List<Path> inviteFiles = new ArrayList<>();

    @Option(names = "--no-discovery", description = "Keep to configured and incoming links, and out of peer exchange.")
    private boolean noDiscovery;

    @Option(names = "--discovery", description = "Undo an earlier --no-discovery.")
    private boolean discovery;

    @Option(
            names = "--lock",
            description =
                    "Found a locked cluster, with this node as its administrator. Others then need a one-time invite.")
    private boolean lock;

    @Option(
            names = "--socks",
            paramLabel = "HOST:PORT",
            description = "Dial every peer through this SOCKS5 proxy; '' undoes it.")
    private @Nullable String socks;

    boolean given() {
        return name != null
                || socks != null
                || lock
                || listen != null
                || noListen
                || noDiscovery
                || discovery
                || !advertise.isEmpty()
                || !invites.isEmpty()
                || !inviteFiles.isEmpty();
    }

    StartOptions read(Program program) throws IOException {
        if (noListen && (listen != null || !advertise.isEmpty())) {
            throw Failure.INVALID.because("--no-listen does not go with --listen or --advertise");
        }
        if (lock && !(invites.isEmpty() && inviteFiles.isEmpty())) {
            throw Failure.INVALID.because("--lock founds a cluster, so it does not go with an invite");
        }
        if (discovery && noDiscovery) {
            throw Failure.INVALID.because("--discovery does not go with --no-discovery");
        }
        if (name != null && !name.isEmpty() && !NodeConfig.isNodeName(name)) {
            throw Failure.INVALID.because("'" + name + "' is not a valid node name", NodeConfig.NODE_NAME_RULE);
        }
        List<HostPort> advertised = new ArrayList<>();
        for (String address : advertise) {
            advertised.add(HostPort.parse(address));
        }
        List<Invite> joined = new ArrayList<>();
        for (String invite : invites) {
            joined.add(Invite.parse(invite));
        }
        for (Path file : inviteFiles) {
            SavedText text = program.readText(file);
            try {
                joined.addAll(Invite.parseAll(text));
            } catch (AnetException e) {
                throw e.about(file.toString());
            }
        }
        return new StartOptions(
                listen == null ? null : HostPort.parse(listen),
                noListen,
                advertised,
                joined,
                (discovery || noDiscovery) ? discovery : null,
                name,
                lock,
                socks == null || socks.isEmpty() ? socks : HostPort.parse(socks).toString());
    }

    /**
     * Turns the options back into arguments for a child process. Invites are secret, so the child reads them from
     * stdin.
     */
    static List<String> toArguments(StartOptions options) {
        List<String> arguments = new ArrayList<>();
        if (options.name() != null) {
            arguments.add("--name=" + options.name());
        }
        if (options.listen() != null) {
            arguments.add("--listen=" + options.listen());
        }
        if (options.socks() != null) {
            arguments.add("--socks=" + options.socks());
        }
        if (options.lock()) {
            arguments.add("--lock");
        }
        if (options.noListen()) {
            arguments.add("--no-listen");
        }
        options.advertise().forEach(address -> arguments.add("--advertise=" + address));
        if (!options.invites().isEmpty()) {
            arguments.add("--join-file=-");
        }
        if (options.discovery() != null) {
            arguments.add(options.discovery() ? "--discovery" : "--no-discovery");
        }
        return arguments;
    }
}

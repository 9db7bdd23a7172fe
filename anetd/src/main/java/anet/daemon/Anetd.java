package anet.daemon;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.InstalledCode;
import anet.cli.Program;
import anet.node.Daemon;
import anet.node.home.StartOptions;
import java.io.IOException;
import java.security.Security;
import java.util.concurrent.BlockingQueue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The entry point of {@code anetd}, the daemon. It starts a node, reloads the configuration on SIGHUP, and stops the
 * node on SIGTERM or SIGINT.
 */
@CommandLine.Command(
        name = "anetd",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Runs an ANet node, in the foreground unless --detach is given.",
            "The first start writes anet.xml from the options. Later starts need none; given again, they are applied. SIGTERM stops the node, and SIGHUP makes it read anet.xml again."
        },
        subcommands = {
            InitCommand.class,
            CheckCommand.class,
            StopCommand.class,
            RestartCommand.class,
            ModulesCommand.class
        },
        footer = {
            "%nExamples:",
            "  anetd --name web1 --listen 0.0.0.0:7461 --detach",
            "  anetd --join-file invite.txt --no-listen --detach"
        })
public final class Anetd implements Program.Action {
    static final String DETACHED = "--detached";

    @Mixin
    final SetupOptions setup = new SetupOptions();

    @Option(names = "--detach", description = "Log to the home, and return once clients can connect.")
    private boolean detach;

    @Option(names = DETACHED, hidden = true)
    private boolean detached;

    public static CommandLine model() {
        return new CommandLine(new Anetd());
    }

    public static void main(String[] arguments) {
        // Java would remember a host name for 30 seconds, and dial a peer that has moved at its old address.
        Security.setProperty("networkaddress.cache.ttl", "0");
        Security.setProperty("networkaddress.cache.negative.ttl", "0");
        System.exit(new Program("anetd").run(model(), arguments));
    }

    /** Throws if start options were given before the subcommand, which would otherwise ignore them. */
    void refuseStartOptions(String subcommand) throws AnetException {
        if (detach || setup.given()) {
            throw Failure.INVALID.because(
                    "start options do not go before '" + subcommand + "'", "see 'anetd " + subcommand + " --help'");
        }
    }

    @Override
    public int run(Program program) throws IOException {
        StartOptions options = setup.read(program);
        if (detach) {
            return Detacher.start(program, options);
        }
        BlockingQueue<String> signals = Signals.trap("TERM", "INT", "HUP");
        LogLines.install(detached ? program.home().log() : null, program.debug());
        Logger log = LoggerFactory.getLogger("node");
        InstalledCode.holdOpen();
        try (Daemon daemon = Daemon.start(program.home(), options)) {
            daemon.warnings().forEach(program::warn);
            if (detached) {
                Detacher.reportReady(program);
            } else {
                Systemd.reportReady(log);
            }
            while (Signals.next(signals).equals("HUP")) {
                reload(daemon, log);
            }
        }
        log.info("stopped");
        return 0;
    }

    private static void reload(Daemon daemon, Logger log) {
        try {
            daemon.reload();
            log.info("reloaded the configuration");
        } catch (IOException e) {
            AnetException problem = AnetException.of(e);
            log.error(
                    "kept the old configuration: {}{}",
                    problem.getMessage(),
                    problem.hint().isEmpty() ? "" : " (" + problem.hint() + ")");
        }
    }
}

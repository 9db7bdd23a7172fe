package anet.daemon;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import anet.base.Failure;
import anet.cli.Program;
import anet.config.ConfigFile;
import anet.config.Home;
import anet.config.NodeConfig;
import anet.loader.ModuleCatalog;
import anet.node.home.ConfigCheck;
import anet.node.home.StartOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code anetd restart}: stops the home's daemon if one runs, and starts it again in the background. */
@CommandLine.Command(
        name = "restart",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "Stop the node if it runs, and start it as --detach does. If it cannot start with the options, it starts without them.",
        footer = {"%nExample:", "  anetd restart --name web2"})
final class RestartCommand implements Program.Action {
    @ParentCommand
    private Anetd parent;

    @Mixin
    private final SetupOptions setup = new SetupOptions();

    @Mixin
    private final NewKeyOption newKey = new NewKeyOption();

    @Option(names = "--timeout", paramLabel = "DURATION", description = "How long to wait for it to stop (1m).")
    private Duration timeout = Duration.ofMinutes(1);

    @Override
    public int run(Program program) throws IOException {
        parent.refuseStartOptions("restart");
        Home home = program.home();
        StartOptions options = setup.read(program);
        newKey.check(program.home(), options);
        if (!Files.exists(home.config())) {
            throw Failure.UNREACHABLE.because(
                    "there is no node in " + home.folder(),
                    "start one with 'anetd --detach', or name another home with --home");
        }
        String owner = Files.getOwner(home.config()).getName();
        if ("root".equals(System.getProperty("user.name")) && !owner.equals("root")) {
            throw Failure.REFUSED.because(
                    home.folder() + " belongs to " + owner + ", and the node would run as root",
                    "run this as " + owner);
        }
        // A node that could not start again is left running.
        ConfigCheck.check(NodeConfig.of(ConfigFile.read(home.config())), ModuleCatalog.of(home));
        Optional<ProcessHandle> running = StopCommand.find(home);
        if (running.isPresent()) {
            if (isService(running.get())) {
                throw Failure.REFUSED.because(
                        "systemd runs this daemon",
                        "restart it with systemctl; for options, stop it and run 'anetd init' with them");
            }
            StopCommand.stop(home, running.get(), timeout);
        }
        newKey.apply(home);
        int code = Detacher.start(program, options);
        if (code != 0) {
            newKey.undo(home);
        }
        if (code != 0
                && running.isPresent()
                && setup.given()
                && Detacher.start(program, new SetupOptions().read(program)) == 0) {
            program.warn("the node runs again, without those options");
        }
        return code;
    }

    private static boolean isService(ProcessHandle daemon) throws IOException {
        Path environment = Path.of("/proc/" + daemon.pid() + "/environ");
        return Files.isReadable(environment)
                && ("\0" + Files.readString(environment, ISO_8859_1))
                        .contains("\0SYSTEMD_EXEC_PID=" + daemon.pid() + "\0");
    }
}

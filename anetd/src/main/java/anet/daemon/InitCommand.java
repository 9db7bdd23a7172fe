package anet.daemon;

import anet.cli.Program;
import anet.config.HomeOwner;
import anet.node.Daemon;
import anet.node.home.StartOptions;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

/** {@code anetd init}: sets up a node's home folder from the options, without starting the node. */
@CommandLine.Command(
        name = "init",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Write the home, and start nothing.",
        footer = {"%nExample:", "  anetd init --listen 0.0.0.0:7461 --advertise node.example:7461"})
final class InitCommand implements Program.Action {
    @ParentCommand
    private Anetd parent;

    @Mixin
    private final SetupOptions setup = new SetupOptions();

    @Mixin
    private final NewKeyOption newKey = new NewKeyOption();

    @Override
    public int run(Program program) throws IOException {
        parent.refuseStartOptions("init");
        StartOptions options = setup.read(program);
        newKey.check(program.home(), options);
        HomeOwner owner = new HomeOwner(program.home());
        try (owner) {
            newKey.apply(program.home());
            Daemon.init(program.home(), options).forEach(program::warn);
        }
        return 0;
    }
}

package anet.ctl.batch;

import anet.base.Failure;
import anet.batch.protocol.BatchMessage;
import anet.batch.worker.Worker;
import anet.cli.Program;
import anet.crypto.VerifyingKey;
import anet.ctl.channel.ChannelAction;
import anet.ctl.command.ReconnectOption;
import anet.ctl.command.ShellCommand;
import anet.sdk.AnetClient;
import anet.sdk.ChannelService;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code anetctl batch work}: makes this machine a worker, which runs the jobs that the allowed keys submit. */
@CommandLine.Command(
        name = "work",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Run the jobs of the allowed keys, as this user, until it is stopped. Each command is logged on stderr.",
            "Its address is the public half of --key, which is required."
        },
        footer = {"%nExample:", "  anetctl batch work --key lab1 --allow anetpub1... --dir ~/jobs"})
final class BatchWork extends ChannelAction {
    @Option(
            names = "--allow",
            paramLabel = "PUBLIC",
            description = "A public key or alias that may run any command here. Required; may be repeated.")
    private List<String> allowed = new ArrayList<>();

    @Option(names = "--slots", paramLabel = "N", description = "How many jobs run at once (one for each core).")
    private int slots = Runtime.getRuntime().availableProcessors();

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "Where jobs run, and shipped files are kept (the current folder).")
    private Path folder = Path.of(".");

    @Mixin
    final ReconnectOption reconnect = new ReconnectOption();

    private final List<VerifyingKey> keys = new ArrayList<>();

    @Override
    protected void check() throws IOException {
        super.check();
        requireKey();
        if (allowed.isEmpty()) {
            throw Failure.INVALID.because(
                    "--allow is required: a worker runs whatever an allowed key sends",
                    "'anetctl key show NAME' prints the submitter's public key");
        } else if (slots < 1 || slots > BatchMessage.MAX_SLOTS) {
            throw Failure.INVALID.because("--slots must be between 1 and " + BatchMessage.MAX_SLOTS);
        }
        keys.addAll(publicKeys(allowed));
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        ChannelService.Listener listener = listen(client, keys, false);
        Path realFolder = Files.isDirectory(folder)
                ? folder.toRealPath()
                : Files.createDirectories(folder).toRealPath();
        Worker worker = new Worker(
                program, slots, realFolder, command -> new ShellCommand(command, program).unmanagedBuilder(Map.of()));
        program.warn("working as " + listener.address() + " in " + realFolder + ", with " + slots
                + (slots == 1 ? " slot" : " slots"));
        worker.serve(listener);
        return 0;
    }
}

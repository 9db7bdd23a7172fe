package anet.ctl.batch;

import anet.base.Failure;
import anet.cli.Program;
import anet.crypto.VerifyingKey;
import anet.ctl.channel.ChannelAction;
import anet.folder.PublicKeys;
import anet.sdk.AnetClient;
import anet.sdk.ChannelService;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Option;

/** The base class of the batch commands that talk to workers. It adds {@code --worker}, and requires {@code --key}. */
abstract class SubmitterAction extends ChannelAction {
    @Option(
            names = "--worker",
            paramLabel = "ADDRESS",
            description = "A worker's public key or alias. Required, as is --key; may be repeated.")
    private List<String> addresses = new ArrayList<>();

    final Set<VerifyingKey> workers = new LinkedHashSet<>();

    @Override
    protected void check() throws IOException {
        super.check();
        requireKey();
        if (addresses.isEmpty()) {
            throw Failure.INVALID.because(
                    "--worker is required", "'anetctl batch work' prints its address when it starts");
        }
        workers.addAll(publicKeys(addresses));
    }

    /** Returns the channel service. The key is checked first, or a missing key would look like a missing worker. */
    final ChannelService channels(Program program, AnetClient client) throws IOException {
        new PublicKeys(program.home()).ofKey(requireKey());
        return register(client).channels();
    }
}

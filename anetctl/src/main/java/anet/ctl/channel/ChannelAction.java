package anet.ctl.channel;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.ChannelCommand;
import anet.crypto.VerifyingKey;
import anet.ctl.command.ServiceAction;
import anet.sdk.AnetClient;
import anet.sdk.ChannelOptions;
import anet.sdk.ChannelService;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The base class of the commands that open or accept channels through proxy chains. It adds {@code --key} and
 * {@code --hops}.
 */
public abstract class ChannelAction extends ServiceAction {
    @Option(names = "--key", paramLabel = "NAME", description = "The key that this end proves; else a one-time key.")
    @Nullable
    String key;

    @Option(
            names = "--hops",
            paramLabel = "N",
            description =
                    "Exactly this many relays (0 to 8), or exit 6. Without it 3, or as many as there can be. 0 is encrypted, not anonymous.")
    private @Nullable Integer hops;

    @Override
    protected void check() throws IOException {
        super.check();
        if (hops != null && (hops < 0 || hops > ChannelCommand.MAX_HOPS)) {
            throw Failure.INVALID.because("--hops must be between 0 and " + ChannelCommand.MAX_HOPS);
        }
        if (key != null && key.isEmpty()) {
            throw Failure.INVALID.because("the name of the --key is empty");
        }
    }

    protected final ChannelOptions options(Duration timeout) {
        return new ChannelOptions(
                Objects.toString(key, ""), hops == null ? ChannelCommand.DEFAULT_HOPS : hops, timeout);
    }

    /** With {@code --reconnect} it keeps trying, since a daemon that has just started may not have the links for a chain yet. */
    protected final ChannelService.Listener listen(AnetClient client, List<VerifyingKey> allowed, boolean once)
            throws AnetException {
        ChannelService channels = register(client).channels();
        for (boolean warned = false; ; warned = true) {
            try {
                return channels.listen(options(Duration.ZERO), allowed, once);
            } catch (AnetException e) {
                if (!reconnects() || e.failure() != Failure.REFUSED) {
                    throw e;
                } else if (!warned) {
                    context().program().warn(e.getMessage() + "; trying again");
                }
                client.nextEvent(Duration.ofSeconds(1));
            }
        }
    }

    protected final String requireKey() throws AnetException {
        if (key == null) {
            throw Failure.INVALID.because("--key is required", "'anetctl key new NAME' makes one");
        }
        return key;
    }
}

package anet.ctl.channel;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.config.ConnectionConfig;
import anet.folder.PublicKeys;
import anet.packet.Address;
import anet.packet.HostPort;
import anet.sdk.ChannelOptions;
import anet.sdk.ChannelService;
import anet.sdk.TwoWayChannel;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The base class of the commands that open a channel to a listener, or through an exit to a TCP address. It adds
 * {@code --timeout}, {@code --subnet} and {@code --via}.
 */
abstract class OpeningAction extends ChannelAction {
    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "How long to look for the address (30s); then it exits 3.")
    Duration timeout = ChannelOptions.USUAL.timeout();

    @Option(
            names = "--subnet",
            paramLabel = "NAME",
            description = "For TCP: the subnet that the exit must offer (Internet).")
    @Nullable
    String subnet;

    @Option(
            names = "--via",
            paramLabel = "NODE",
            description = "For TCP: use this exit only, and not any member that offers the subnet.")
    private @Nullable String via;

    final TwoWayChannel open(ChannelService channels, String protocol, String address, boolean detached)
            throws AnetException {
        return channels.open(
                protocol,
                address,
                protocol.equals(Address.TCP)
                        ? Objects.toString(subnet, ConnectionConfig.DEFAULT_SUBNET) + (via == null ? "" : "@" + via)
                        : "",
                options(timeout),
                detached);
    }

    /** Returns the address with an alias resolved. */
    final String checkAddress(String protocol, String address) throws IOException {
        if (protocol.equals(Address.TCP)) {
            HostPort.parse(address);
            return address;
        } else if (!protocol.equals("anet")) {
            throw Failure.INVALID.because(
                    "there is no protocol '" + protocol + "'",
                    Spelling.suggest(protocol, List.of("anet", Address.TCP)));
        } else if (subnet != null || via != null || address.contains(":")) {
            throw Failure.INVALID.because("--subnet, --via and HOST:PORT need --protocol tcp");
        }
        return new PublicKeys(home()).resolve(address).toString();
    }
}

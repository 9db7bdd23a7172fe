package anet.ctl.channel;

import anet.cli.Program;
import anet.sdk.AnetClient;
import anet.sdk.TwoWayChannel;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl twdt open}: opens a channel, and joins it to stdin and stdout or leaves it with the daemon. */
@CommandLine.Command(
        name = "open",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Open a channel, and join it to stdin and stdout. The end of stdin closes that direction only.",
            "Exits 0 when both directions have ended and every byte was acknowledged, 1 if the other end died first, 3 if nobody listens there, and 6 if it refuses."
        },
        footer = {"%nExample:", "  ssh -o ProxyCommand='anetctl twdt open anetpub1... --key me' host"})
final class TwdtOpen extends OpeningAction {
    @Parameters(paramLabel = "ADDRESS", description = "A listener's public key or alias; for TCP, HOST:PORT.")
    private String address = "";

    @Option(names = "--protocol", paramLabel = "NAME", description = "anet, or tcp to leave the mesh through an exit.")
    private String protocol = "anet";

    @Option(names = "--recv-only", description = "Send nothing, and leave stdin alone.")
    private boolean receiveOnly;

    @Option(
            names = "--detach",
            description = "Print the channel's id, and leave it with the daemon for read, write and close.")
    private boolean detach;

    @Override
    protected void check() throws IOException {
        super.check();
        address = checkAddress(protocol, address);
    }

    private boolean isProxyCommand() {
        return !receiveOnly
                && ProcessHandle.current()
                        .parent()
                        .flatMap(parent -> parent.info().command())
                        .filter(command -> command.endsWith("/ssh"))
                        .isPresent();
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        TwoWayChannel channel = open(register(client).channels(), protocol, address, detach);
        if (!detach) {
            return isProxyCommand()
                    ? ChannelPump.joinSsh(channel, program)
                    : ChannelPump.joinStandard(channel, program, receiveOnly);
        }
        if (receiveOnly) {
            channel.output().close();
        }
        program.stdout().line(Long.toString(channel.id()));
        return 0;
    }
}

package anet.ctl.channel;

import anet.sdk.ChannelService;
import java.io.IOException;
import java.net.Socket;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl twdt forward}: forwards each TCP connection on a local port through a new channel to one address. */
@CommandLine.Command(
        name = "forward",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Join each TCP connection on a local port to a new channel.",
        footer = {"%nExample:", "  anetctl twdt forward 8080 anetpub1... --key me"})
final class TwdtForward extends PortAction {
    @Parameters(
            index = "1",
            paramLabel = "ADDRESS",
            description = "A listener's public key or alias; for TCP, HOST:PORT.")
    private String address = "";

    @Option(names = "--protocol", paramLabel = "NAME", description = "anet, or tcp to leave the mesh through an exit.")
    private String protocol = "anet";

    @Override
    protected void check() throws IOException {
        super.check();
        address = checkAddress(protocol, address);
    }

    @Override
    void serve(Socket socket, ChannelService channels) throws IOException {
        socket.setSoLinger(true, 0);
        ChannelPump.join(open(channels, protocol, address, false), socket);
    }
}

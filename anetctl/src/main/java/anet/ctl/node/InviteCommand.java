package anet.ctl.node;

import anet.cli.Program;
import anet.crypto.Invite;
import anet.ctl.command.ClientAction;
import anet.packet.Address;
import anet.sdk.AnetClient;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code anetctl invite}: prints the invite with which another node can join a cluster. */
@CommandLine.Command(
        name = "invite",
        description = "Print the line that lets another node join. It holds the cluster's secret.",
        footer = {"%nExample:", "  anetctl invite | ssh laptop anetd --join-file - --detach"})
public final class InviteCommand extends ClientAction {
    @Option(names = "--cluster", paramLabel = "NAME", description = "The cluster (the first).")
    private String cluster = "";

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        String invite = client.invite(cluster);
        program.stdout().line(invite);
        if (program.terminal().isError()
                && Invite.parse(invite).addresses().stream().allMatch(Address::isLoopback)) {
            program.stdout().flush();
            program.warn("this invite works on this machine only; for others, start anetd with --listen 0.0.0.0:7461");
        }
        return 0;
    }
}

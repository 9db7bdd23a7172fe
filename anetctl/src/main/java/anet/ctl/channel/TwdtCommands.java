package anet.ctl.channel;

import java.util.List;
import picocli.CommandLine;

/** {@code anetctl twdt}: groups the commands for two-way channels through proxy chains. */
@CommandLine.Command(
        name = "twdt",
        description = "Two-way channels through proxy chains, with neither end knowing where the other is.",
        footer = {
            "%nExample:",
            "  anetctl twdt listen --key inbox --recv-only | tar x",
            "  tar c dir | anetctl twdt open anetpub1..."
        })
public final class TwdtCommands {
    public static final List<String> NAMES =
            List.of("listen", "open", "read", "write", "close", "list", "forward", "socks");

    public static CommandLine model(List<String> names) {
        CommandLine model = new CommandLine(new TwdtCommands());
        for (String name : names) {
            model.addSubcommand(
                    switch (name) {
                        case "listen" -> new TwdtListen();
                        case "open" -> new TwdtOpen();
                        case "read" -> new ChannelById.Read();
                        case "write" -> new ChannelById.Write();
                        case "close" -> new ChannelById.Close();
                        case "list" -> new TwdtList();
                        case "forward" -> new TwdtForward();
                        default -> new TwdtSocks();
                    });
        }
        return model;
    }
}

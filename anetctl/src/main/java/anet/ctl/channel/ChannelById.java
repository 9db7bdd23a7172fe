package anet.ctl.channel;

import anet.base.Failure;
import anet.base.Json;
import anet.base.Parsers;
import anet.cli.Output;
import anet.cli.Program;
import anet.ctl.command.ClientAction;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.TwoWayChannel;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The base class of {@code anetctl twdt read}, {@code write} and {@code close}, which act on a detached channel by its
 * id. The channel's group and service are looked up, so they need not be given again.
 */
abstract class ChannelById extends ClientAction {
    @Parameters(paramLabel = "ID", description = "What 'twdt open --detach' printed.")
    private long id;

    abstract void run(Program program, TwoWayChannel channel) throws IOException;

    @Override
    protected final int run(Program program, AnetClient client) throws IOException {
        Json found = TwdtList.channels(client).stream()
                .filter(channel -> channel.requiredNumber("id") == id)
                .findFirst()
                .orElseThrow(
                        () -> Failure.NOT_FOUND.because("there is no channel " + id, "'anetctl twdt list' shows them"));
        run(
                program,
                client.register(found.text("group"), (int) found.requiredNumber("service"))
                        .channels()
                        .byId(id));
        return 0;
    }

    @CommandLine.Command(
            name = "read",
            description = "Print what comes from a detached channel, to its end.",
            footer = {"%nExample:", "  anetctl twdt read 3 --bytes 512"})
    static final class Read extends ChannelById {
        @Option(
                names = "--bytes",
                paramLabel = "N",
                converter = Parsers.Size.class,
                description = "Stop after exactly this many, or at the end.")
        private long maxBytes = Long.MAX_VALUE;

        @Override
        void run(Program program, TwoWayChannel channel) throws IOException {
            try (Output output = Output.to(null, program)) {
                ChannelPump.copy(channel.input(), output.stream(), true, maxBytes);
                output.commit();
                channel.input().close();
            }
        }
    }

    @CommandLine.Command(
            name = "write",
            description = "Send stdin into a detached channel.",
            footer = {"%nExample:", "  echo hello | anetctl twdt write 3 --eof"})
    static final class Write extends ChannelById {
        @Option(names = "--eof", description = "Then end that direction.")
        private boolean end;

        @Override
        void run(Program program, TwoWayChannel channel) throws IOException {
            ChannelPump.copy(program.stdin(), channel.output(), false, Long.MAX_VALUE);
            channel.output().flush();
            if (end) {
                channel.output().close();
            }
        }
    }

    @CommandLine.Command(
            name = "close",
            description =
                    "End a detached channel, once the other end has read what was written. If that end had more to say, it gets an error.",
            footer = {"%nExample:", "  anetctl twdt close 3"})
    static final class Close extends ChannelById {
        @Option(names = "--abort", description = "Break it at once.")
        private boolean abort;

        @Override
        void run(Program program, TwoWayChannel channel) throws IOException {
            if (abort) {
                Futures.await(channel.abort());
            } else {
                channel.shutDown();
            }
        }
    }
}

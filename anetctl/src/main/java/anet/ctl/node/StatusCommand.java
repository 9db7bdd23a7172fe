package anet.ctl.node;

import anet.base.AnetException;
import anet.base.Json;
import anet.cli.Program;
import anet.cli.Stdout;
import anet.command.Event;
import anet.ctl.command.ClientAction;
import anet.ctl.command.ReconnectOption;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code anetctl status}: prints the node's status, once or at intervals. */
@CommandLine.Command(
        name = "status",
        description = "Show the node, its links, its services and its traffic.",
        footer = {"%nExample:", "  anetctl status --json --watch 5s --count 3"})
public final class StatusCommand extends ClientAction {
    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    @Option(
            names = "--watch",
            paramLabel = "INTERVAL",
            description = "Show it again at each interval, of at least 100ms.")
    private @Nullable Duration interval;

    @Option(
            names = "--count",
            paramLabel = "N",
            description = "Stop after N reports; without --watch they are 1s apart.")
    private @Nullable Long count;

    @Mixin
    final ReconnectOption reconnect = new ReconnectOption();

    private long shown;

    @Override
    protected void check() throws AnetException {
        positive("--count", count);
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        if (interval == null && count == null) {
            print(client.status(), program);
            return 0;
        }
        client.startPolling(interval == null ? Duration.ofSeconds(1) : interval);
        while (count == null || shown < count) {
            if (client.nextEvent() instanceof Event.Status status) {
                if (shown++ > 0 && !json) {
                    program.stdout().line("");
                }
                print(status.json(), program);
                program.stdout().flush();
            }
        }
        return 0;
    }

    private void print(String text, Program program) throws IOException {
        Stdout out = program.stdout();
        if (json) {
            out.line(text);
        } else {
            StatusText.summary(Json.parse(text), program.terminal()).printWrapped(program);
        }
    }
}

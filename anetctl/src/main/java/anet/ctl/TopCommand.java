package anet.ctl;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.cli.Program;
import anet.cli.Terminal;
import anet.command.Event;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jline.utils.AttributedString;
import org.jline.utils.Display;
import org.jline.utils.InfoCmp;
import org.jline.utils.NonBlockingReader;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "top",
        description = "Watch links, rates, services, sync and channels on the whole screen. q leaves.",
        footer = {"%nExample:", "  anetctl top --interval 2s"})
final class TopCommand extends ClientAction {
    private static final long KEY_WAIT_MILLIS = 100;

    @Option(names = "--interval", paramLabel = "DURATION", description = "Between updates (1s).")
    private Duration interval = Duration.ofSeconds(1);

    @Override
    void check() throws AnetException {
        if (!Terminal.isInput() || !Terminal.isOutput()) {
            throw Failure.INVALID.because("top needs a terminal", "'anetctl status --json --watch 1s' does without");
        }
    }

    @Override
    int run(Program program, AnetClient client) throws IOException {
        org.jline.terminal.Terminal shared = Prompt.inUse;
        if (shared != null) {
            show(shared, client);
            return 0;
        }
        try (org.jline.terminal.Terminal own = Prompt.terminal()) {
            show(own, client);
        }
        return 0;
    }

    private void show(org.jline.terminal.Terminal terminal, AnetClient client) throws IOException {
        AtomicBoolean interrupted = new AtomicBoolean();
        AtomicBoolean resized = new AtomicBoolean(true);
        org.jline.terminal.Terminal.SignalHandler earlierResize =
                terminal.handle(org.jline.terminal.Terminal.Signal.WINCH, signal -> resized.set(true));
        org.jline.terminal.Terminal.SignalHandler earlier =
                terminal.handle(org.jline.terminal.Terminal.Signal.INT, signal -> interrupted.set(true));
        org.jline.terminal.Attributes cooked = terminal.enterRawMode();
        terminal.puts(InfoCmp.Capability.enter_ca_mode);
        terminal.puts(InfoCmp.Capability.cursor_invisible);
        try {
            client.startPolling(interval);
            draw(terminal, client, interrupted, resized);
        } finally {
            terminal.puts(InfoCmp.Capability.cursor_normal);
            terminal.puts(InfoCmp.Capability.exit_ca_mode);
            terminal.flush();
            terminal.setAttributes(cooked);
            terminal.handle(org.jline.terminal.Terminal.Signal.INT, earlier);
            terminal.handle(org.jline.terminal.Terminal.Signal.WINCH, earlierResize);
        }
    }

    private static void draw(
            org.jline.terminal.Terminal terminal, AnetClient client, AtomicBoolean interrupted, AtomicBoolean resized)
            throws IOException {
        Display display = new Display(terminal, true);
        Dashboard dashboard = new Dashboard();
        org.jline.terminal.Size size = new org.jline.terminal.Size();
        for (int key = 0;
                key != 'q' && key != NonBlockingReader.EOF && !interrupted.get();
                key = terminal.reader().read(KEY_WAIT_MILLIS)) {
            boolean changed = resized.getAndSet(false);
            if (changed) {
                size.copy(terminal.getSize());
                display.clear();
                display.resize(size.getRows(), size.getColumns());
            }
            for (Optional<Event> event = client.nextEvent(Duration.ZERO);
                    event.isPresent();
                    event = client.nextEvent(Duration.ZERO)) {
                if (event.get() instanceof Event.Status status) {
                    dashboard.add(Json.parse(status.json()));
                    changed = true;
                }
            }
            if (changed) {
                List<AttributedString> rows = new ArrayList<>();
                dashboard
                        .lines(size.getColumns(), size.getRows())
                        .forEach(line -> rows.add(AttributedString.fromAnsi(line)
                                .columnSubSequence(0, Math.max(0, size.getColumns() - 1))));
                display.update(rows, 0);
            }
        }
    }
}

package anet.ctl.node;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.cli.Program;
import anet.command.Event;
import anet.ctl.command.ClientAction;
import anet.ctl.command.EnclosingConsole;
import anet.ctl.command.SystemTerminal;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jline.terminal.Attributes;
import org.jline.terminal.Size;
import org.jline.terminal.Terminal;
import org.jline.utils.AttributedString;
import org.jline.utils.Display;
import org.jline.utils.InfoCmp;
import org.jline.utils.NonBlockingReader;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code anetctl top}: shows a full-screen, live {@link Dashboard} of the node's links, services and channels. */
@CommandLine.Command(
        name = "top",
        description = "Watch links, rates, services, sync and channels on the whole screen. q leaves.",
        footer = {"%nExample:", "  anetctl top --interval 2s"})
public final class TopCommand extends ClientAction {
    private static final long KEY_WAIT_MILLIS = 100;

    @Option(names = "--interval", paramLabel = "DURATION", description = "Between updates (1s).")
    private Duration interval = Duration.ofSeconds(1);

    @Override
    protected void check() throws AnetException {
        if (!context().program().terminal().isInput()
                || !context().program().terminal().isOutput()) {
            throw Failure.INVALID.because("top needs a terminal", "'anetctl status --json --watch 1s' does without");
        }
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        Optional<Terminal> shared = Optional.ofNullable(context().console()).flatMap(EnclosingConsole::terminal);
        if (shared.isPresent()) {
            show(shared.get(), client);
            return 0;
        }
        try (Terminal own = SystemTerminal.open()) {
            show(own, client);
        }
        return 0;
    }

    private void show(Terminal terminal, AnetClient client) throws IOException {
        AtomicBoolean interrupted = new AtomicBoolean();
        AtomicBoolean resized = new AtomicBoolean(true);
        Terminal.SignalHandler earlierResize = terminal.handle(Terminal.Signal.WINCH, signal -> resized.set(true));
        Terminal.SignalHandler earlier = terminal.handle(Terminal.Signal.INT, signal -> interrupted.set(true));
        Attributes cooked = terminal.enterRawMode();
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
            terminal.handle(Terminal.Signal.INT, earlier);
            terminal.handle(Terminal.Signal.WINCH, earlierResize);
        }
    }

    private void draw(Terminal terminal, AnetClient client, AtomicBoolean interrupted, AtomicBoolean resized)
            throws IOException {
        Display display = new Display(terminal, true);
        Dashboard dashboard = new Dashboard(context().program().terminal());
        Size size = new Size();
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
